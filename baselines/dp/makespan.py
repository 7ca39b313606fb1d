from baselines.dp.search import Search
from baselines.dp.network import mirror


def prove_makespan(proof, net):
    s = Search(proof, net, True)
    w = 256
    while not proof.complete:
        if s.run(proof.cost - 1, w, beam=False).exact:
            proof.raise_bound(proof.cost)
        w *= 8
