"""The site file: one GeoPackage that its user edits and keeps."""
