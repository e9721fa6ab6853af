"""Response rates, undelivered messages and the SMS bill."""

from calendar import month_abbr

from console.accounts.access import Right
from console.views import progress
from console.web.calls import Call, Result, Show, get


def show(call: Call) -> Result:
    access, site = call.access, call.query.get("site", "")
    rates, order = progress.rates(access, site), list(dict.fromkeys(name for name, _ in call.study.occasions))
    values = {
        "rates": rates,
        "timepoints": list(dict.fromkeys([*order, *(name for each in rates.by_role.values() for name in each)])),
        "roles": [role for role in dict.fromkeys([*call.study.roles, *rates.by_role]) if role in rates.by_role],
        "states": progress.STATES,
        "heads": progress.head_count(access, site),
        "waits": progress.waits(access, site),
        "undelivered": progress.undelivered(access, site),
        "months": [
            (f"{month_abbr[int(row.month)]} {int(row.year)}", row) for row in progress.sms_by_month(access, site)
        ],
        "crowd": progress.CROWD,
        "sites": access.sites,
    }
    return Show("progress.html", values)


ROUTES = [get("/progress", Right.PROGRESS, show)]
