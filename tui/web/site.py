"""A page that lists the posts, and for each a terminal with its panel."""

import asyncio
import hmac
import ipaddress
import os
import secrets
from collections.abc import Awaitable, Callable
from html import escape
from pathlib import Path
from string import Template
from urllib.parse import urlsplit

from aiohttp import web

from line.net.transport.access import Access
from line.plan.model import Plan
from post.phrases import both, phrase
from post.systems import SYSTEMS
from post.words import BadInput
from tui.cli.terminal import joining
from tui.language import language, tr
from tui.web.panels import Panels

_PAGES = Path(__file__).parent
_MOST_PANELS = 60
Handler = Callable[[web.Request], Awaitable[web.StreamResponse]]


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def read_origin(url: str) -> str:
    """A proxy's address, as browsers will write it in their Origin header."""
    try:
        parts = urlsplit(url.strip())
        host, port = (parts.hostname or "").encode("idna").decode(), parts.port
        usual = {"http": 80, "https": 443}[parts.scheme]
    except (ValueError, KeyError):
        host = ""
    if not host or parts.path.strip("/") or parts.query or parts.fragment or "@" in parts.netloc:
        raise BadInput(
            phrase("--public-url cannot be read. Write it as https://host[:port], and no more.")
        )
    return f"{parts.scheme}://{_bracketed(host)}" + (
        f":{port}" if port not in (None, usual) else ""
    )


def _bracketed(host: str) -> str:
    return f"[{host}]" if ":" in host else host


class Site:
    def __init__(self, plan: Plan, token: str, public: str) -> None:
        self._plan, self._token, self._public = plan, token, public
        self._server = Panels("")
        # A browser keeps one set of cookies for all the ports of a host.
        self._cookie = f"blocktel-{secrets.token_hex(4)}"
        self._panels: set[asyncio.Task[object]] = set()

    def application(self) -> web.Application:
        @web.middleware
        async def guard(request: web.Request, handler: Handler) -> web.StreamResponse:
            return await self._guard(request, handler)

        app = web.Application(middlewares=[guard])
        app.add_routes(
            [
                web.get("/", self._index),
                web.get(r"/panel/{place:line|\d{1,4}}", self._terminal),
                web.get(r"/ws/{place:line|\d{1,4}}", self._connect),
                web.static("/static", self._server.statics_path),
            ]
        )
        return app

    async def _guard(self, request: web.Request, handler: Handler) -> web.StreamResponse:
        """Any page that the browser has open can reach loopback, so none but ours may."""
        own = (f"http://{request.host}", f"https://{request.host}", self._public or None, None)
        if request.headers.get("Origin") not in own:
            raise web.HTTPForbidden(text=tr(phrase("Another site's page cannot work this line.")))
        if not self._token:
            if not _is_loopback(request.url.host or ""):
                raise web.HTTPForbidden(
                    text=tr(phrase("Open it by the address that blocktel serve printed."))
                )
            return await handler(request)
        given = request.query.get("token") or request.cookies.get(self._cookie, "")
        if not hmac.compare_digest(given.encode(errors="replace"), self._token.encode()):
            raise web.HTTPForbidden(
                text=tr(phrase("Open it by the address that blocktel serve printed."))
            )
        response = await handler(request)
        if "token" in request.query and not response.prepared:
            secure = (self._public or request.headers.get("X-Forwarded-Proto", "")).startswith(
                "https"
            )
            response.set_cookie(
                self._cookie, self._token, httponly=True, samesite="Strict", secure=secure
            )
        return response

    async def _index(self, request: web.Request) -> web.Response:
        plan = self._plan
        posts = "".join(
            f'<li><a href="/panel/{place}">{escape(post.name)}</a> '
            f"<small>{escape(_where(plan, place))}</small></li>"
            for place, post in enumerate(plan.posts)
        )
        titles = (tr(SYSTEMS[line.system].title) for line in plan.lines or [plan])
        system = " · ".join(dict.fromkeys(titles))
        whole = tr(phrase("The whole network") if plan.lines else phrase("The whole line"))
        return self._page("index", plan.name, posts=posts, system=system, whole=whole)

    async def _terminal(self, request: web.Request) -> web.Response:
        socket = f"/ws/{request.match_info['place']}"
        title = self._post(request) or self._plan.name
        return self._page(
            "terminal", title, socket=socket, closed=tr(phrase("The panel is closed."))
        )

    async def _connect(self, request: web.Request) -> web.WebSocketResponse:
        if len(self._panels) >= _MOST_PANELS:
            raise web.HTTPServiceUnavailable(text=tr(phrase("Too many panels are open.")))
        name, task = self._post(request), asyncio.current_task()
        assert task is not None
        self._panels.add(task)
        try:
            return await self._server.show(request, ["panel", "--", name] if name else ["watch"])
        finally:
            self._panels.discard(task)

    async def close_panels(self) -> None:
        # Again if need be: a browser that is asleep never answers the closing of its socket.
        while panels := [task for task in self._panels if not task.done()]:
            for task in panels:
                task.cancel()
            await asyncio.wait(panels, timeout=2.5)

    def _post(self, request: web.Request) -> str:
        place = request.match_info["place"]
        if place != "line" and int(place) >= len(self._plan.posts):
            raise web.HTTPNotFound(text=tr(phrase("This line has no such post.")))
        return "" if place == "line" else self._plan.names[int(place)]

    def _page(self, name: str, title: str, **fields: str) -> web.Response:
        template = Template((_PAGES / f"{name}.html").read_text("utf-8"))
        text = template.substitute(fields, title=escape(title), language=language())
        return web.Response(
            text=text, content_type="text/html", headers={"X-Frame-Options": "DENY"}
        )


async def offer(
    plan: Plan, access: Access, host: str, port: int, public: str, tell: Callable[[str], None]
) -> None:
    """Until it is cancelled. `public` is the origin of a proxy in front of it, if there is one."""
    # Every user of the machine can reach loopback, and panels hold the line's secrets.
    guarded = access.has_secret or public or not _is_loopback(host)
    token = secrets.token_urlsafe(12) if guarded else ""
    # textual-serve hands this process's environment to each panel.
    os.environ.update(joining(plan, access))
    site = Site(plan, token, public)
    runner = web.AppRunner(site.application(), shutdown_timeout=2)
    await runner.setup()
    try:
        try:
            await web.TCPSite(runner, host, port).start()
        except (OSError, ValueError) as error:
            number = getattr(error, "errno", None) or 0
            cause = os.strerror(number).lower() if number > 0 else str(error)
            raise BadInput(
                phrase(
                    "cannot listen on {address}: {cause}. Try another --port.",
                    address=f"{host}:{port}",
                    cause=cause,
                )
            ) from None
        local = f"http://{_bracketed(host)}:{runner.addresses[0][1]}"
        address = f"{public or local}/" + f"?token={token}" * bool(token)
        proxy = phrase("The proxy must pass requests on to {url}", url=f"{local}/")
        tell(f"{address}\n{tr(proxy)}" if public else address)
        await asyncio.Event().wait()
    finally:
        await site.close_panels()
        await runner.cleanup()


def _where(plan: Plan, place: int) -> str:
    if cabin := plan.cabin(place):
        if not cabin.ports:
            return tr(phrase("middle cabin of {station}", station=cabin.plan.name))
        return tr(phrase("cabin for {lines}", lines=both([port.line for port in cabin.ports])))
    km = f"km {plan.posts[place].km:g}"
    return f"{plan.line_of(place).name}, {km}" if plan.lines else km
