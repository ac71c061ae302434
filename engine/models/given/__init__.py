"""Effects that the user, or another program, has computed."""
