"""`checkback doctor`: tries each configured service, sends nothing to anybody, and says what to fix."""
