"""What every search runs on, and which knows nothing of paths: its budget, its turns, its processes and HiGHS."""
