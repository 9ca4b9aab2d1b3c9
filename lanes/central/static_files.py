"""ServeStatic, for static files alone: under gunicorn, each request through it starts an event loop."""

from asgiref.sync import async_to_sync, sync_to_async
from django.conf import settings
from django.http import HttpRequest, HttpResponseBase
from servestatic.middleware import ServeStaticMiddleware

from lanes.site.middleware import Handler


def static_files(get_response: Handler) -> Handler:
    serve: Handler = async_to_sync(ServeStaticMiddleware(sync_to_async(get_response)))

    def middleware(request: HttpRequest) -> HttpResponseBase:
        return serve(request) if request.path_info.startswith(settings.STATIC_URL) else get_response(request)

    return middleware
