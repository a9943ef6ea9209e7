"""A model that copies everything at every update, kept in step with the engine."""

from itertools import count

from persistence import Edge, Field, Graph, Node


class Single(Node):
    value = Field()
    a = Edge()


class Double(Single):
    b = Edge()


class Triple(Node):
    a = Edge()
    value = Field()
    b = Edge()
    c = Edge()


EDGES = {Single: "a", Double: "ab", Triple: "abc"}
MAX_NODES = 24


class Plain:
    """An ordinary object. `past` lists the values it has had, one for each version that wrote it."""

    def __init__(self, kind, value, past=()):
        self.kind, self.value, self.past = kind, value, past
        self.edges = dict.fromkeys(EDGES[kind])


def reachable(root):
    nodes = [] if root is None else [root]
    for node in nodes:
        nodes += dict.fromkeys(n for n in node.edges.values() if n is not None and n not in nodes)
    return nodes


def copy(root):
    copies = {node: Plain(node.kind, node.value, node.past) for node in reachable(root)}
    for node, twin in copies.items():
        twin.edges = {name: copies.get(target) for name, target in node.edges.items()}
    return copies.get(root)


def pair_up(plain_root, root):
    """Map plain nodes to fingers, asserting that the two graphs are the same, sharing included."""
    assert (plain_root is None) == (root is None)
    fingers = {} if root is None else {plain_root: root}
    for plain in reachable(plain_root):
        finger = fingers[plain]
        assert (type(finger), finger.value) == (plain.kind, plain.value)
        for name, target in plain.edges.items():
            reached = getattr(finger, name)
            assert reached is None if target is None else fingers.setdefault(target, reached) == reached
    assert len(set(fingers.values())) == len(fingers)
    return fingers


class Abandon(Exception):
    pass


class Twins:
    """The same history in the engine and in the model. `pick` chooses one item of a sequence."""

    def __init__(self, seed=0):
        self.graph = Graph(seed)
        self.roots = {}
        self._values = count()

    def update(self, parents, pick, steps, abandon=False):
        try:
            with self.graph.update(*parents) as tx:
                root, written = self._change(tx, parents, pick, steps)
                if abandon:
                    raise Abandon
        except Abandon:
            return None
        for plain in written:
            plain.past += ((tx.version, plain.value),)
        self.roots[tx.version] = root
        return tx.version

    def verify(self, version):
        for plain, finger in pair_up(self.roots[version], self.graph.root(version)).items():
            past = tuple((state.version, state.node.value) for state in self.graph.history(finger))
            assert past == plain.past

    def can_merge(self, one, other):
        return len(reachable(self.roots[one])) + len(reachable(self.roots[other])) <= MAX_NODES

    def _change(self, tx, parents, pick, steps):
        roots = [copy(self.roots[parent]) for parent in parents]
        fingers, written = {}, set()
        for plain, finger in zip(roots, tx.roots, strict=True):
            fingers |= pair_up(plain, finger)

        def create():
            plain = Plain(pick(list(EDGES)), next(self._values))
            fingers[plain] = tx.create(plain.kind, value=plain.value)
            written.add(plain)
            return plain

        def point(source, target):
            free = [name for name, held in source.edges.items() if held is None and target is not None]
            name = pick(free or EDGES[source.kind])
            setattr(fingers[source], name, fingers.get(target))
            if source.edges[name] is not target:
                source.edges[name] = target
                written.add(source)

        root = roots[0] if roots and roots[0] is not None else create()
        if len(roots) == 2 and roots[1] is not None:
            point(pick(reachable(root)), roots[1])
        for _ in range(steps):
            node = pick(list(fingers))
            match pick(["value"] * 4 + ["create"] * 3 + ["edge", "hub", "hub", "clear", "delete", "root"]):
                case "value":
                    node.value = fingers[node].value = next(self._values)
                    written.add(node)
                case "create":
                    point(node, create())
                case "edge":
                    point(node, pick(list(fingers)))
                case "hub":
                    point(node, root)
                case "clear":
                    point(node, None)
                case "root":
                    point(node, root)
                    root = node
                case "delete" if node is not root:
                    tx.delete(fingers.pop(node))
                    written.update(other for other in fingers if node in other.edges.values())
                    for other in fingers:
                        other.edges = {name: None if to is node else to for name, to in other.edges.items()}
        tx.root = fingers[root]
        pair_up(root, tx.root)
        return root, written
