"""On a busy machine, the local stack answers later than AWS would be waited for."""

import time

import pytest

from frauddesk.aws.stack import Stack
from frauddesk.local import server

pytestmark = pytest.mark.slow

LATE = 6  # Seconds. A call to AWS is given up, and made again, after five.


def answer_late(monkeypatch, times):
    answer, delays = server._MOTO, iter([LATE] * times)

    def late(environ, start_response):
        time.sleep(next(delays, 0))
        return answer(environ, start_response)

    monkeypatch.setattr(server, "_MOTO", late)


def test_a_stack_that_is_slow_to_create_is_not_created_twice(stack, monkeypatch):
    stack.aws.cloudformation.list_stacks()  # So that moto has loaded it, and the delay is the only one.
    answer_late(monkeypatch, times=1)
    stack.local.publish_outputs()
    assert Stack.named(stack.local.name).outputs == stack.local.outputs


def test_a_call_that_is_slow_at_every_attempt_is_waited_for(stack, monkeypatch):
    with monkeypatch.context() as patch:
        answer_late(patch, times=3)
        assert stack.local.queue.url in stack.aws.sqs.list_queues()["QueueUrls"]
