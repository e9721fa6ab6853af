async def test_a_coordinator_corrects_the_day_of_one_form(team):
    team.world.clock.move_to(team.world.clock.now().replace(day=17))
    await (surfer := await team.browser("coordinator")).open(team.assessment())
    assert "Say why" in await surfer.press("Move the answers", given_on="2027-02-16")
    said = await surfer.press("Move the answers", instrument="top_problem", given_on="2027-02-16", reason="a slip")
    assert "Moved 1 answer to 2027-02-16" in said
    days = {row["instrument"]: row["answered_at"][:10] for row in team.world.export("answers")}
    assert days == {"top_problem": "2027-02-16", "nights": "2027-02-15"}
