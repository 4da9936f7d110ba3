"""Reading the tables that people really have, and writing ones that are safe to open."""
