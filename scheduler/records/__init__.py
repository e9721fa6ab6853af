"""What is stored about a family: people, contacts, links, assessments, answers, scores and alerts."""
