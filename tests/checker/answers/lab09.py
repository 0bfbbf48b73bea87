import numpy as np

import dip_lab as dl

from . import right, slips


@right("flattest_patch")
def flattest_loops(image, size):
    best, least = None, np.inf
    for top in range(0, image.shape[0] - size + 1, size):
        for left in range(0, image.shape[1] - size + 1, size):
            block = image[top : top + size, left : left + size]
            spread = block.var()
            if spread < least:
                best, least = block, spread
    return best


@right("flattest_patch")
def flattest_arrays(image, size):
    rows, cols = image.shape[0] // size, image.shape[1] // size
    blocks = image[: rows * size, : cols * size].reshape(rows, size, cols, size)
    blocks = blocks.transpose(2, 0, 1, 3).reshape(-1, size, size)
    return blocks[np.argmin(blocks.std(axis=(1, 2), ddof=1))]


slips(
    flattest_loops,
    ("partial_blocks", " - size + 1", ""),
    ("last_blocks_missed", " + 1,", ","),
    ("every_position", "+ 1, size)", "+ 1)"),
    ("darkest_block", "block.var()", "block.mean()"),
    ("range_for_variance", "block.var()", "block.max() - block.min()"),
    ("best_not_kept", "best, least = block, spread", "best = block"),
    ("not_the_block", "return best", "return least"),
    ("not_the_block", "= block, spread", "= (top, left), spread"),
)
slips(flattest_arrays, ("largest_variance", "argmin", "argmax"))


# The practice image, which an empty ID gives.
@right("mystery_noise")
def noise_typed_in():
    return "exponential"


@right("mystery_noise")
def noise_capitalized():
    return " exponential".title()


slips(
    noise_typed_in,
    ("unknown_model", "exponential", "poisson"),
    ("wrong_model", "exponential", "uniform"),
    ("wrong_type", '"exponential"', "3"),
)


@right("mystery_sigma")
def sigma_measured():
    image = dl.mystery("")
    sigma = image.reshape(6, 64, 6, 64).std(axis=(1, 3)).min()
    return sigma


@right("mystery_sigma")
def sigma_typed_in():
    return 0.053


slips(
    sigma_measured,
    ("scaled_255", "return sigma", "return sigma * 255"),
    ("variance_for_sigma", "std", "var"),
    ("whole_image", "return sigma", "return image.std()"),
    ("wrong_level", "return sigma", "return sigma * 1.3"),
    ("wrong_type", "return sigma", "return str(sigma)"),
)


@right("neighbor_correlation")
def correlation_loops(residual):
    r = residual - residual.mean()
    rows, cols = r.shape
    products = [r[i, j] * r[i, j + 1] for i in range(rows) for j in range(cols - 1)]
    return np.mean(products) / np.mean(r * r)


@right("neighbor_correlation")
def correlation_arrays(residual):
    z = (residual - residual.mean()) / residual.std()
    return np.mean(z[:, 1:] * z[:, :-1])


@right("neighbor_correlation")
def correlation_pearson(residual):
    return np.corrcoef(residual[:, 1:].flatten(), residual[:, :-1].flatten())[1, 0]


slips(
    correlation_loops,
    ("mean_not_removed", " - residual.mean()", ""),
    ("not_normalized", " / np.mean(r * r)", ""),
    ("deviation_for_variance", "np.mean(r * r)", "r.std()"),
    ("sum_for_mean", "np.mean", "np.sum"),
    ("wraps_around", "j + 1]", "j - 1]", "cols - 1", "cols"),
)
slips(correlation_arrays, ("vertical_neighbors", "z[:, 1:] * z[:, :-1]", "z[1:] * z[:-1]"))


@right("block_starts")
def starts_by_range(length, size):
    return list(range(0, length - size + 1, size))


@right("block_starts")
def starts_by_counting(length, size):
    return size * np.arange(length // size)


slips(
    starts_by_range,
    ("partial_block", " - size + 1", ""),
    ("last_block_missed", " + 1", ""),
    ("every_position", "+ 1, size", "+ 1"),
)
