from django.contrib.auth.hashers import PBKDF2PasswordHasher


class DemoHasher(PBKDF2PasswordHasher):
    """The demo prints its passwords, so guarding them would only slow its start and each sign-in."""

    iterations = 1000
