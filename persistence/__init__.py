"""Confluent persistence for any linked structure.

Declare nodes with `Field` and `Edge`, change them like ordinary objects inside `Graph.update`,
and every version stays readable and can be branched or merged. The transform is that of Collette,
Iacono and Langerman, "Confluent Persistence Revisited".
"""

from persistence.errors import PersistenceError
from persistence.fingers import Edge, Field, Node
from persistence.graph import Graph, State
from persistence.update import Update
from persistence.versions import Version

__all__ = ["Edge", "Field", "Graph", "Node", "PersistenceError", "State", "Update", "Version"]
