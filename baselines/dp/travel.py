from baselines.dp.search import Search


def prove_travel(proof, net):
    s = Search(proof, net, False)
    w = 256
    while not proof.complete:
        s.run(proof.cost - 1, w, beam=False)
        w *= 8
