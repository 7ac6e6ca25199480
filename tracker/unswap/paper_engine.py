"""The `paper` schedule behind the same interface as the default one."""

from dataclasses import replace

import numpy as np

from unswap import links, paper
from unswap.answers import Answer
from unswap.detections import Detections
from unswap.engine import Engine, Progress
from unswap.ledger import Ledger
from unswap.paper.schedule import sample
from unswap.sampler.population import Population
from unswap.scene import NONE
from unswap.threads import in_parallel

_USUAL_SAMPLES = 1000


class PaperEngine(Engine):
    """Switch, Gather, Disperse and Extend alone, from the default schedule's first tracking.

    Without a given model, it fits the paper's to that tracking.
    """

    def draw(self, ledger: Ledger, samples: int | None, progress: Progress) -> None:
        self._burn_in(lambda done: progress(0.1 * done))
        if self.model is None:
            self.model = paper.fit_linear_model(self._detections(), links.track_labels(self.population.tracking(0)))
        self._run(ledger, samples or _USUAL_SAMPLES, lambda done: progress(0.1 + 0.9 * done))

    def revise(self, before: Ledger, after: Ledger, progress: Progress) -> None:
        self._run(after, self.population.links.shape[1], progress)

    def _detections(self) -> Detections:
        return Detections(frame=self.scene.frame, position=self.scene.position, size=self.scene.size)

    def _run(self, ledger: Ledger, samples: int, progress: Progress) -> None:
        """As in the paper, as many draws are discarded as kept."""
        model, index, seed, done = self.model, self.scene.index, self.stream(), np.zeros(self.chains)
        assert model
        answers: list[Answer] = [
            replace(given, a=int(index[given.a]), b=int(index[given.b])) for given in ledger.answers
        ]

        def run_chain(number: int) -> list[object]:
            def report(share: float) -> None:
                done[number] = share
                progress(float(done.mean()))

            start = links.track_labels(self.population.tracking(number))
            draws = sample(
                self._detections(), model, answers, self.most_tracks, start, samples, samples, [*seed, number], report
            )
            return [links.from_labels(labels, self.scene.frame).astype(np.int32) for labels in draws]

        draws = np.array(in_parallel(run_chain, range(self.chains)))
        unheld = np.full(len(self.scene), NONE)
        self.population = Population(self.weights(), unheld, self.suspects[:0], self.most_tracks, self.chains)
        self.population.links = draws
