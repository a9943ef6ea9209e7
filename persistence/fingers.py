"""Nodes as the caller declares them, and fingers, the objects through which they are used."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Generic, NoReturn, Self, TypeVar, overload

from persistence.errors import PersistenceError
from persistence.routes import Route, join
from persistence.vertices import Link, RoutedLink, Vertex, descend

if TYPE_CHECKING:
    from persistence.draft import Draft
    from persistence.versions import Version

Value = TypeVar("Value")
Target = TypeVar("Target", bound="Node")

_allocate = object.__new__


class Field(Generic[Value]):
    """A value held by a node, read and written in O(1). Versions share it, so never change it in place."""

    __slots__ = {
        "default": "The value that a new node has unless `create` is given another.",
        "index": "Internal: the field's position in a vertex's state.",
    }

    def __init__(self, default: Value | None = None) -> None:
        self.default = default
        self.index = 0

    @overload
    def __get__(self, finger: None, owner: type) -> Self: ...
    @overload
    def __get__(self, finger: Node, owner: type) -> Value: ...
    def __get__(self, finger: Node | None, owner: type) -> Any:
        return self if finger is None else finger._state[self.index]

    def __set__(self, finger: Node, value: Value) -> None:
        draft = finger._draft or refuse_write(finger)
        if finger._state[self.index] is not value:
            if isinstance(value, Node):
                refuse_node()
            draft.touch(finger)[self.index] = value
            finger._written = True


class Edge(Generic[Target]):
    """A pointer to a node of any class. It is None until set, and after `del`.

    Following or setting it takes logarithmic time; docs/engine.md gives the exact bound.
    """

    __slots__ = {"index": "Internal: the edge's position in a vertex's state."}

    def __init__(self) -> None:
        self.index = 0

    @overload
    def __get__(self, finger: None, owner: type) -> Self: ...
    @overload
    def __get__(self, finger: Node, owner: type) -> Target | None: ...
    def __get__(self, finger: Node | None, owner: type) -> Any:
        if finger is None:
            return self
        link = finger._state[self.index]
        while link is not None:
            finger = follow(finger, link)
            if type(finger) is not Relay:
                return finger
            link = finger._state[0]
        return None

    def __set__(self, finger: Node, target: Target | None) -> None:
        draft = finger._draft or refuse_write(finger)
        if target is not None:
            draft.require(target)
        if self.__get__(finger, Node) is not target:
            draft.point(finger, self.index, target)

    def __delete__(self, finger: Node) -> None:
        self.__set__(finger, None)


class _NodeClass(type):
    """Lays out a class's fields and edges, inherited ones included, in the order of a vertex's state."""

    _members: dict[str, Field[Any] | Edge[Any]]
    _blank: tuple[Any, ...]
    _first_edge: int
    _first_inverse: int

    def __new__(cls, name: str, bases: tuple[type, ...], namespace: dict[str, Any], **options: Any) -> Any:
        # Without this a misspelt field would be set on the finger, and silently lost.
        namespace.setdefault("__slots__", ())
        kind = super().__new__(cls, name, bases, namespace, **options)
        declared = {key: value for base in reversed(kind.__mro__) for key, value in vars(base).items()}
        fields = {key: Field(value.default) for key, value in declared.items() if isinstance(value, Field)}
        edges = [key for key, value in declared.items() if isinstance(value, Edge)]
        kind._members = {**fields, **{key: Edge() for key in edges}}
        for index, (key, member) in enumerate(kind._members.items()):
            if hasattr(Node, key):
                raise TypeError(f"{name}.{key} has a name that Node itself uses: rename it")
            member.index = index
            setattr(kind, key, member)
        kind._blank = (*(field.default for field in fields.values()), *(None for _ in edges))
        kind._first_edge = len(fields)
        kind._first_inverse = len(kind._members)
        return kind


class Node(metaclass=_NodeClass):
    """The base of node classes. An instance is a finger: one node, as it is in one version.

    Fingers are writable inside the update that gave them out, and read-only otherwise.
    Two are equal when they are on the same node in the same version.
    """

    __slots__ = ("_draft", "_route", "_state", "_version", "_vertex", "_written")

    _draft: Draft | None
    _route: Route | None  # from the vertex to the version
    _state: Any  # the vertex's tuple; a list while the node is being changed; or a Gone
    _version: Version
    _vertex: Vertex
    _written: bool  # while the node is being changed: whether by the caller, and not for upkeep alone

    def __new__(cls, *arguments: object, **values: object) -> Self:
        raise PersistenceError(f"nodes are made inside an update: call tx.create({cls.__name__}, ...)")

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Node):
            return NotImplemented
        return self._version is other._version and identity(self) == identity(other)

    def __hash__(self) -> int:
        return hash(identity(self))

    def __repr__(self) -> str:
        kind = type(self)
        if isinstance(self._state, Gone):
            return f"<{kind.__name__}, gone>"
        fields = zip(kind._members, self._state[: kind._first_edge], strict=False)
        shown = "".join(f" {name}={value!r}" for name, value in fields)
        return f"<{kind.__name__}{shown} in version {self._version.id}>"


class Relay(Node):
    """A hidden node that passes several edges on as one, to keep every in-degree bounded."""

    target: Edge[Node] = Edge()


class Gone:
    """Stands for the state of a node that no longer exists, and says why when it is read."""

    __slots__ = ("reason",)

    def __init__(self, reason: str) -> None:
        self.reason = reason

    def __getitem__(self, index: int) -> NoReturn:
        raise PersistenceError(self.reason)


def refuse_node() -> NoReturn:
    raise PersistenceError("a Field cannot hold a node: declare it as an Edge")


def refuse_write(finger: Node) -> NoReturn:
    """Explain why a finger outside any open update cannot be written through."""
    if isinstance(finger._state, Gone):
        raise PersistenceError(finger._state.reason)
    raise PersistenceError(
        f"this finger on version {finger._version.id} is read-only, as its update has finished: "
        "open graph.update(version) and reach the node from tx.root"
    )


def identity(finger: Node) -> int:
    """A number that no other node of the finger's version has."""
    route = finger._route
    return finger._vertex.identity if route is None else finger._vertex.identity ^ route.fingerprint


def link_to(finger: Node) -> Link:
    """A link that leads straight to the finger's vertex, for a holder in the finger's version."""
    return finger._vertex if finger._route is None else RoutedLink(finger._vertex, finger._route)


def place(vertex: Vertex, route: Route | None, version: Version, draft: Draft | None) -> Node:
    """A new finger on a vertex, which must be the last on the path by `route` to `version`."""
    finger = _allocate(vertex.kind)
    finger._vertex = vertex
    finger._route = route
    finger._state = vertex.state
    finger._version = version
    finger._draft = draft
    return finger


def follow(finger: Node, link: Link | Node) -> Node:
    """The finger at the other end of a link in this finger's state, be it a node or a relay.

    An update has just one finger on each node, so that all who hold it see its changes.
    """
    if type(link) is not Vertex and type(link) is not RoutedLink:
        return link  # an edge that the open update has set
    route, draft = finger._route, finger._draft
    if draft is not None:
        key = link.identity if route is None else link.identity ^ route.fingerprint
        known = draft.fingers.get(key)
        if known is not None:
            return known
    if type(link) is RoutedLink:
        route = link.route if route is None else join(link.route, route, finger._version.graph._recent_routes)
        link = link.vertex
    if link.children is not None:
        link, route = descend(link, route, finger._version)
    reached = place(link, route, finger._version, draft)
    if draft is not None:
        draft.fingers[key] = reached
    return reached
