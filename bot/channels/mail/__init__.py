"""Mail: sent over SMTP, and read over IMAP. docs/mail.md describes it."""
