"""The study as `study.yaml` gives it: its model, its checks and the templates. Nothing here touches a database."""
