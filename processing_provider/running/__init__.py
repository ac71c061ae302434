"""What every algorithm shares: its parameters, its run and its threads."""
