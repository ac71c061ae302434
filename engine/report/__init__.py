"""What a document says, apart from how it is printed."""
