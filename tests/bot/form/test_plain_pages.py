import sqlalchemy as sa


async def test_an_old_link_to_a_chart_is_explained_in_each_language(invited):
    page = await invited.open("/c/gone")
    assert invited.status == 404 and "has expired" in page and "udløbet" in page


async def test_while_storage_fails_a_family_is_told_so_and_where_to_get_help(world, invited, monkeypatch):
    async def fail(_):
        raise sa.exc.OperationalError("", (), OSError("disk"))

    with monkeypatch.context() as patched:
        patched.setattr(world.sandbox.service.store, "read", fail)
        response = await invited.client.get("/f/any")
    page = await response.text()
    assert response.status == 503 and all(part in page for part in ("did not work", "Prøv igen", "Call 112"))
