"""The server behind `sunfleck-dashboard`, in one process or in several."""
