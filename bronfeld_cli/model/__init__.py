"""What a plan and an answer are. Nothing here imports another folder."""
