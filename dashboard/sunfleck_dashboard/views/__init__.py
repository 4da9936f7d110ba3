"""What turns the state into things on the screen."""
