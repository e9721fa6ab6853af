"""The one way to an operation: a live token, its scope, and its account's right. Cookies count for nothing here."""

from functools import partial

from aiohttp import web
from pydantic import BaseModel, ValidationError

from bot.service import Service
from console.accounts.access import SCOPES, Access, Forbidden, Unknown
from console.web.api.openapi import PREFIX, document
from console.web.api.operations import OPERATIONS, Operation
from console.web.api.shapes import Problem
from console.web.gateway import Caller, identify, note_refusal
from instruments.mistakes import InputError
from storage.tables import PassKind
from storage.transaction import Transaction
from trial.registration import FieldError


class Api:
    """Serves the JSON API."""

    def __init__(self, service: Service) -> None:
        self._service = service

    def routes(self) -> list[web.RouteDef]:
        paths = {each: PREFIX + each.path.replace("{number}", "{number:[0-9]{1,9}}") for each in OPERATIONS}
        routes = [web.route(each.method, path, partial(self._serve, each)) for each, path in paths.items()]
        return [*routes, web.get(f"{PREFIX}/openapi.json", _describe)]

    async def _serve(self, operation: Operation, request: web.Request) -> web.Response:
        scheme, _, secret = request.headers.get("Authorization", "").partition(" ")
        caller = await identify(self._service, PassKind.API, secret.strip()) if scheme.lower() == "bearer" else None
        if caller is None:
            return _respond(401, Problem(error="Send a live API token, as 'Authorization: Bearer TOKEN'."))
        try:
            return _respond(operation.status, await self._run(operation, caller, request))
        except Forbidden:
            await note_refusal(self._service, caller.viewer, operation.path, request)
            return _respond(
                403, Problem(error=f"This needs the scope '{operation.scope}', on an account that may do it.")
            )
        except Unknown:
            await note_refusal(self._service, caller.viewer, operation.path, request)
            return _respond(404, Problem(error="It does not exist, or is not among this account's participants."))
        except ValidationError as error:
            fields = {".".join(map(str, each["loc"])) or "body": each["msg"] for each in error.errors()}
            return _respond(422, Problem(error=f"The body does not fit {PREFIX}/openapi.json.", fields=fields))
        except InputError as error:
            return _respond(
                422, Problem(error=str(error), fields=dict(error.by_field) if isinstance(error, FieldError) else {})
            )

    async def _run(self, operation: Operation, caller: Caller, request: web.Request) -> BaseModel:
        if operation.scope not in caller.scopes:
            raise Forbidden
        caller.viewer.require(SCOPES[operation.scope], to_change=operation.method != "GET")
        body = operation.takes.model_validate_json(await request.read() or b"{}") if operation.takes else None
        service, writes = self._service, operation.method != "GET"

        def work(tx: Transaction) -> BaseModel:
            return operation.run(Access(tx, service.setup.study, caller.viewer, writes), request.match_info, body)

        result = await (service.store.run(work) if writes else service.store.read(work))
        service.wake()
        return result


async def _describe(_: web.Request) -> web.Response:
    return web.json_response(document())


def _respond(status: int, body: BaseModel) -> web.Response:
    headers = {"Cache-Control": "no-store"} | ({"WWW-Authenticate": "Bearer"} if status == 401 else {})
    return web.json_response(text=body.model_dump_json(), status=status, headers=headers)
