"""The verdict and its checks. They may doubt the leader, and never change it."""
