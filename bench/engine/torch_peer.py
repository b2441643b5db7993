"""Times one case of bench/engine.ts in PyTorch. Takes the case as JSON, prints JSON."""

import json
import os
import statistics
import sys
import time

os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"
# OpenBLAS takes a processor that is newer than itself for a narrow one.
with open("/proc/cpuinfo", encoding="ascii") as cpu:
    if "avx512vl" in cpu.read():
        os.environ["OPENBLAS_CORETYPE"] = "SkylakeX"
        os.environ.pop("OPENBLAS_L2_SIZE", None)

import torch

torch.set_num_threads(1)
case = json.loads(sys.argv[1])
dtype = getattr(torch, case["dtype"])


def filled(shape, scale):
    """The same numbers as `filled` in cases.ts."""
    index = torch.arange(torch.Size(shape).numel(), dtype=torch.float64)
    return (torch.sin(index * index + 1) * scale).reshape(shape).to(dtype)


def network_step(sizes, activation, points):
    x = filled([points, sizes[0]], 1)
    layers = [
        (filled([a, b], a**-0.5).requires_grad_(), filled([b], 0.1).requires_grad_())
        for a, b in zip(sizes, sizes[1:])
    ]

    def step():
        h = x
        for weights, bias in layers[:-1]:
            h = activation(torch.addmm(bias, h, weights))
        loss = torch.addmm(layers[-1][1], h, layers[-1][0]).square().mean()
        gradients = torch.autograd.grad(loss, [p for layer in layers for p in layer])
        return loss.item() + gradients[0][0, 0].item()

    return step


def product(size):
    a = filled([size, size], 1)
    b = filled([size, size], 0.5)
    return lambda: (a @ b)[0, 0].item()


def gram(shape):
    a = filled(shape, 1)
    return lambda: (a.T @ a)[0, 0].item()


def with_gradient(function, *parameters):
    for each in parameters:
        each.requires_grad_()

    def step():
        value = function(*parameters)
        return value.item() + torch.autograd.grad(value, parameters)[0].flatten()[1].item()

    return step


def classifier():
    x = filled([128, 784], 1)
    labels = torch.arange(128) % 10

    def loss(w1, b1, w2, b2):
        logits = torch.addmm(b2, torch.addmm(b1, x, w1).relu(), w2)
        return torch.nn.functional.cross_entropy(logits, labels)

    shapes = [[784, 128], [128], [128, 10], [10]]
    return with_gradient(loss, *(filled(shape, 0.05) for shape in shapes))


def attention():
    x = filled([8, 64, 64], 1)

    def loss(wq, wk, wv, wo):
        q, k, v = ((x @ w).reshape(8, 64, 4, 16).transpose(1, 2) for w in (wq, wk, wv))
        weights = (q @ k.transpose(2, 3) * 0.25).softmax(-1)
        return ((weights @ v).transpose(1, 2).reshape(8, 64, 64) @ wo).square().mean()

    return with_gradient(loss, *(filled([64, 64], 0.1 * n) for n in (1, 2, 3, 4)))


def laplacian():
    def loss(u):
        c, low, high = slice(1, 63), slice(0, 62), slice(2, 64)
        around = u[low, c, c] + u[high, c, c] + u[c, low, c] + u[c, high, c]
        return (around + u[c, c, low] + u[c, c, high] - 6 * u[c, c, c]).square().mean()

    return with_gradient(loss, filled([64, 64, 64], 1))


def bodies():
    def potential(x):
        squares = (x[:, None] - x[None]).square().sum(-1)
        return (squares + 0.01).rsqrt().mean()

    return with_gradient(potential, filled([1000, 3], 1))


if case["kind"] == "network":
    call = network_step(case["sizes"], getattr(torch, case["activation"]), case["points"])
elif case["kind"] == "product":
    call = product(case["size"])
elif case["kind"] == "gram":
    call = gram(case["shape"])
else:
    call = globals()[case["kind"]]()

times = []
end = time.perf_counter() + 1
while len(times) < 4 or time.perf_counter() < end:
    start, used = time.perf_counter(), time.process_time()
    check = call()
    times.append(1000 * min(time.perf_counter() - start, time.process_time() - used))
milliseconds = statistics.median(times[len(times) // 4 :])
print(json.dumps({"milliseconds": milliseconds, "check": check}))
