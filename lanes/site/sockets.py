from channels.routing import URLRouter
from channels.sessions import CookieMiddleware
from django.urls import path, re_path

from lanes.screens.sockets import FeedSocket, KioskSocket, TabletSocket
from lanes.training.sockets import TrainingSocket

routes = [
    path("ws/kiosk/", KioskSocket.as_asgi(), name="kiosk_socket"),
    path("ws/tablet/", TabletSocket.as_asgi(), name="tablet_socket"),
    path("ws/training/", TrainingSocket.as_asgi(), name="training_socket"),
]
sockets = CookieMiddleware(URLRouter([*routes, re_path("", FeedSocket.as_asgi())]))
