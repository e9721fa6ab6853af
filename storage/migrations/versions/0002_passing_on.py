"""What families write reaches the team, with its pictures and voice messages; reminders restart; forms act once."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.add_column("addresses", sa.Column("assured_at", sa.DateTime(timezone=True), nullable=True))
    op.add_column("addresses", sa.Column("assured_count", sa.Integer(), nullable=False, server_default="0"))
    op.add_column("alerts", sa.Column("also_about", sa.JSON(), nullable=False, server_default="[]"))
    op.add_column("assessments", sa.Column("remind_at", sa.DateTime(timezone=True), nullable=True))
    op.add_column("assessments", sa.Column("follow_up_from", sa.DateTime(timezone=True), nullable=True))
    _passed_on()
    _attachments()
    _submissions()
    _share_open_alerts()


def _passed_on() -> None:
    op.create_table(
        "passed_on",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("alert_id", sa.Integer(), nullable=False),
        sa.Column("message_id", sa.Integer(), nullable=False),
        sa.Column("at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("participant_id", sa.Integer(), nullable=True),
        sa.Column("read_at", sa.DateTime(timezone=True), nullable=True),
        sa.ForeignKeyConstraint(["alert_id"], ["alerts.id"], name=op.f("fk_passed_on_alert_id")),
        sa.ForeignKeyConstraint(["message_id"], ["messages.id"], name=op.f("fk_passed_on_message_id")),
        sa.ForeignKeyConstraint(["participant_id"], ["participants.id"], name=op.f("fk_passed_on_participant_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_passed_on")),
    )
    op.create_index(op.f("ix_passed_on_alert_id"), "passed_on", ["alert_id"])
    op.create_index(op.f("ix_passed_on_message_id"), "passed_on", ["message_id"])


def _attachments() -> None:
    op.create_table(
        "attachments",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("message_id", sa.Integer(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("source", sa.LargeBinary(), nullable=False),
        sa.Column("due_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("attempts", sa.Integer(), nullable=False),
        sa.Column("trouble", sa.Text(), nullable=False),
        sa.Column("media_type", sa.Text(), nullable=False),
        sa.Column("content", sa.LargeBinary(), nullable=True),
        sa.ForeignKeyConstraint(["message_id"], ["messages.id"], name=op.f("fk_attachments_message_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_attachments")),
    )
    op.create_index(op.f("ix_attachments_message_id"), "attachments", ["message_id"])
    is_due = sa.text("due_at IS NOT NULL")
    op.create_index("ix_attachments_due_at", "attachments", ["due_at"], sqlite_where=is_due, postgresql_where=is_due)


def _submissions() -> None:
    op.create_table(
        "submissions",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("digest", sa.LargeBinary(), nullable=False),
        sa.Column("at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("outcome", sa.LargeBinary(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_submissions")),
        sa.UniqueConstraint("digest", name=op.f("uq_submissions_digest")),
    )


def _share_open_alerts() -> None:
    """A cry for help from a shared address that is still open reaches the other children's sites too."""
    connection = op.get_bind()
    others: dict[int, list[int]] = {}
    for alert, participant in connection.execute(
        sa.text(
            "SELECT DISTINCT alerts.id, respondents.participant_id FROM alerts"
            " JOIN contacts ON contacts.address_id = alerts.address_id"
            " JOIN respondents ON respondents.id = contacts.respondent_id"
            " WHERE alerts.closed_at IS NULL AND alerts.kind IN ('safety', 'needs_help')"
            " AND respondents.participant_id <> alerts.participant_id"
        )
    ).all():
        others.setdefault(alert, []).append(participant)
    alerts = sa.table("alerts", sa.column("id"), sa.column("also_about", sa.JSON()))
    for alert, participants in others.items():
        connection.execute(alerts.update().where(alerts.c.id == alert).values(also_about=sorted(participants)))
