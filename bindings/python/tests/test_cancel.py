import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import isopeel


def once_running(context, action):
    """Does `action` on another thread, which gets to see a call's stage only if the call releases the GIL."""

    def watch():
        while context.progress.stage == "idle":
            pass
        action()

    threading.Thread(target=watch, daemon=True).start()


def test_ctrl_c_stops_the_work_and_leaves_the_context_usable(large_sphere, sphere):
    context = isopeel.Context(threads=1)
    # A process that was started in the background ignores the signal.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    once_running(context, lambda: signal.raise_signal(signal.SIGINT))
    with pytest.raises(KeyboardInterrupt):
        isopeel.reconstruct(large_sphere, method="crust", context=context)
    assert context.progress.stage == "idle"
    assert context.progress.fraction < 1
    assert len(isopeel.reconstruct(sphere, context=context).faces) == 3996


def test_another_thread_cancels_until_resumed(large_sphere, sphere):
    context = isopeel.Context(threads=1)
    once_running(context, context.cancel)
    for points in (large_sphere, sphere):
        with pytest.raises(isopeel.Error) as caught:
            isopeel.reconstruct(points, method="crust", context=context)
        assert caught.value.status == isopeel.Status.CANCELLED
    context.resume()
    isopeel.reconstruct(sphere, context=context)
    assert context.progress == ("idle", 1)


def test_threads_share_a_geometry(sphere):
    geometry = isopeel.build(sphere)
    with ThreadPoolExecutor(4) as pool:
        methods = ["auto", "peel", "cocone", "tight-cocone"]
        meshes = pool.map(lambda method: geometry.filter(method=method).peel().extract(), methods)
    assert [len(mesh.faces) for mesh in meshes] == [3996] * 4
