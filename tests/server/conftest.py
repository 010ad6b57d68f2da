import pytest

from tests.server.clients import LocalClient


@pytest.fixture
def start():
    """Starts servers in this process, and sees that they log no failure."""
    clients = []

    def start(*roots, grammars=(), groups=(), **params):
        clients.append(LocalClient(grammars, groups).initialize(*roots, **params))
        return clients[-1]

    yield start
    assert [message for client in clients for message in client.log()] == []
