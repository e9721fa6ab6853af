"""Plays a study in fast time, with made-up families, a made-up team and carriers that sometimes fail.

`playing` puts the cast together and `driver` runs the real engine for them. `evidence` is what they saw and did,
`promises` holds the exports against it, and `figures` and `report` sum it up.
"""
