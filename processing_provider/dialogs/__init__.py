"""The fields of the algorithms' dialogs. Processing imports them when it opens one, so never on the command line."""
