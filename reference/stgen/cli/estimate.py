"""`stgen estimate`: what to expect of Algorithm 2, without decoding."""

from dataclasses import asdict, dataclass

from stgen import bounds, checks
from stgen.cli.arguments import command, option
from stgen.cli.codes import describe
from stgen.cli.options import CodeOptions, ListOptions, print_json, print_rows
from stgen.construction import n_and_k
from stgen.errors import ArgumentError
from stgen.extensions import fast_theorem1, predict_changes
from stgen.limits import MAX_TRIALS
from stgen.rational import rational_text

_DEFAULT_TRIALS = 400
_DEFAULT_STEPS = 200_000
"""A long shape gets fewer trials, so that they simulate at most this many steps in all."""


@dataclass(frozen=True)
class EstimateOptions(CodeOptions, ListOptions):
    """The arguments of `stgen estimate`. A seed is ignored, since only the shape matters."""

    lists: bool = option(None, "print each w_i and exact |L_i| too")
    trials: int | None = option(None, f"simulated runs; default: up to {_DEFAULT_TRIALS}")


@command("predict the changes of Algorithm 2", "stgen estimate --preset 1001-507 --list-size 256")
def estimate(options: EstimateOptions) -> None:
    shape = options.chosen_shape()
    L, w_1, w_b = options.list_parameters()
    checks.list_parameters(L, w_1, w_b)
    trials = options.trials
    if trials is None:
        trials = min(_DEFAULT_TRIALS, _DEFAULT_STEPS // len(shape))
    checks.integer("--trials", trials, 2, MAX_TRIALS)
    theorem = fast_theorem1.estimate(shape, L, w_1, w_b)
    prediction = None
    refusal = None
    try:
        prediction = predict_changes(shape, L, w_1, w_b, trials=trials)
    except ArgumentError as error:  # Theorem 1 also covers shapes that Algorithm 2 refuses.
        refusal = str(error)
    if options.json:
        print_json(
            {
                **describe(shape),
                "list_size": L,
                "start_limit": w_1,
                "round_limit": w_b,
                "r_alg": theorem.r_alg,
                "prediction": asdict(prediction) if prediction else None,
                "refusal": refusal,
                "weight_limits": theorem.weight_limits,
                "list_sizes": [rational_text(size) for size in theorem.list_sizes],
            }
        )
        return
    n, k = n_and_k(shape)

    def changes(count: float, shown: str) -> str:
        return f"{shown} changes, {bounds.efficiency(n, k, count):.3f} bits per change"

    least = float(bounds.least_mean_changes(n, k))
    predicted = f"none: {refusal}"
    if prediction:
        mean = prediction.mean_changes
        predicted = changes(mean, f"{mean:.1f} +/- {prediction.standard_error:.1f}")
    r_alg = "none: no V_v(j) reaches 1"
    if theorem.r_alg is not None:
        r_alg = changes(theorem.r_alg, str(theorem.r_alg))
    print_rows(
        {
            "code": f"n = {n}, k = {k}, {n - k} message bits",
            "decoder": f"L = {L}, w_1 = {w_1}, w_b = {w_b}",
            "predicted mean": predicted,
            "Theorem 1 (r_alg)": r_alg,
            "bound": changes(least, f"{least:.1f}"),
        }
    )
    if options.lists:
        print("\nstep  w_i  expected |L_i|")
        for i, w_i in enumerate(theorem.weight_limits):
            print(f"{i + 1:4} {w_i:4}  {rational_text(theorem.list_sizes[i])}")
