"""What a lesson says: its experiments, its texts with their numbers in, and a student's answer sheet."""
