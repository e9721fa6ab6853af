"""Plain messages are planned apart from assessments, and a diary's days know each other."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.add_column("assessments", sa.Column("diary", sa.Text(), nullable=False, server_default=""))
    op.create_table(
        "plain_messages",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("participant_id", sa.Integer(), nullable=False),
        sa.Column("role", sa.Text(), nullable=False),
        sa.Column("timepoint", sa.Text(), nullable=False),
        sa.Column("occurrence", sa.Integer(), nullable=False),
        sa.Column("event", sa.Text(), nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("time", sa.Text(), nullable=False),
        sa.Column("is_reminder", sa.Boolean(), nullable=False),
        sa.Column("texts", sa.JSON(), nullable=False),
        sa.Column("due_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("closes_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("unblinding", sa.Boolean(), nullable=False),
        sa.Column("moved_from", sa.Text(), nullable=False),
        sa.Column("state", sa.Text(), nullable=False),
        sa.Column("reason", sa.Text(), nullable=False),
        sa.Column("wake_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("respondent_id", sa.Integer(), nullable=True),
        sa.Column("message_id", sa.Integer(), nullable=True),
        sa.ForeignKeyConstraint(["participant_id"], ["participants.id"], name=op.f("fk_plain_messages_participant_id")),
        sa.ForeignKeyConstraint(["respondent_id"], ["respondents.id"], name=op.f("fk_plain_messages_respondent_id")),
        sa.ForeignKeyConstraint(["message_id"], ["messages.id"], name=op.f("fk_plain_messages_message_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_plain_messages")),
    )
    op.create_index(op.f("ix_plain_messages_participant_id"), "plain_messages", ["participant_id"])
    op.create_index(op.f("ix_plain_messages_message_id"), "plain_messages", ["message_id"])
    wakes = sa.text("wake_at IS NOT NULL")
    op.create_index(
        "ix_plain_messages_wake_at", "plain_messages", ["wake_at"], sqlite_where=wakes, postgresql_where=wakes
    )
