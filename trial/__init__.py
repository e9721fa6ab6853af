"""The team's acts, from enrolment to the lock. The command, the pages and the API all call these."""
