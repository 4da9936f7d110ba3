"""What a visitor has set, apart from how it is shown."""
