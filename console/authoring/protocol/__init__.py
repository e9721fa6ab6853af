"""The printable protocol: the schedule, and every word that a family can be sent."""
