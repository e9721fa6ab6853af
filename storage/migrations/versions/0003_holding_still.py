"""A lock and an erasure leave the data set as it was; a database knows that it has moved; backups are noted."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.add_column("participants", sa.Column("counted_as", sa.Text(), nullable=True))
    op.add_column("participants", sa.Column("kept", sa.LargeBinary(), nullable=True))
    op.add_column("data_locks", sa.Column("parts", sa.JSON(), nullable=False, server_default="{}"))
    op.add_column("vault", sa.Column("moved_to", sa.Text(), nullable=False, server_default=""))
    op.add_column("vault", sa.Column("left_behind", sa.JSON(), nullable=False, server_default="[]"))
    op.create_table(
        "keyless_backups",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("by", sa.Text(), nullable=False),
        sa.Column("file", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_keyless_backups")),
    )
