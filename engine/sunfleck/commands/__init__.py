"""The `sunfleck` command and its subcommands."""
