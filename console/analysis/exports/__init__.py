"""Tables for the team and the statistician."""
