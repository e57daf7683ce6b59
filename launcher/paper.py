"""The outline of the paper: its sections, what each says, and its numbered figures and tables."""

from typing import NamedTuple


class Section(NamedTuple):
    """`gist` is Markdown, and `items` are anchors in the paper's order."""

    number: str
    title: str
    gist: str
    items: tuple[str, ...] = ()


SECTIONS = (
    Section("1", "Introduction", "Why traffic models belong on one differentiable graph."),
    Section("2.1", "Variables", "Flows $f$ and times $t$, each by OD pair, path and link."),
    Section("2.2", "The two matrices", "$B$ shares pairs among paths; $A$ lists a path's links."),
    Section("2.3", "Assignment by paths", "At equilibrium a pair's paths in use take equal times."),
    Section(
        "2.4",
        "Assignment by links",
        r"The equilibrium minimises $\sum_\ell \int_0^{f_\ell} \varphi_\ell(w)\,dw$.",
    ),
    Section(
        "2.5",
        "The flow-through chain",
        r"$$f_P = B^\top f_{OD} \qquad f_L = A^\top f_P \qquad t_L = \varphi(f_L)"
        r" \qquad t_P = A\,t_L \qquad t_{OD} = B\,t_P$$",
        ("figure-1", "figure-2", "table-2", "table-3", "table-4"),
    ),
    Section(
        "2.6",
        "Gradients",
        r"$$\frac{\partial t_{OD}}{\partial f_{OD}}"
        r" = B\,A\,\operatorname{diag}(\varphi')\,A^\top B^\top$$",
    ),
    Section("2.7", "Solvers compared", "By links, by paths, and on the graph.", ("table-5",)),
    Section("2.8", "Optimization inside the graph", "An equilibrium is a layer like any other."),
    Section(
        "3.1",
        "Rotation on Pigou's roads",
        "Groups take the slower road in turn, and all gain.",
        ("table-6", "table-7", "figure-3"),
    ),
    Section(
        "3.2",
        "Tensors of many axes",
        r"$$\mathcal{X} \approx \sum_{r=1}^R \lambda_r\;"
        r" a^{(1)}_r \circ \dots \circ a^{(N)}_r$$",
    ),
    Section("4.1", "Why ADMM", "Each party solves its own problem, and prices make them agree."),
    Section(
        "4.2",
        "The ADMM iteration",
        r"$$\min\; J_1(x) + J_2(z) \quad \text{subject to} \quad C x_S + D z_S = b$$",
    ),
    Section("4.3", "Passengers and vehicles", "Passengers must fit the seats.", ("figure-4",)),
    Section("4.4", "Learning with flow", "A learned model as one of the blocks.", ("table-8",)),
    Section("5", "Implementation", "Modules that make one pipeline.", ("figure-5",)),
    Section("6", "Related methods and outlook", "Estimation, pricing, and time as an axis."),
    Section("A", "Notation", "Each symbol, beside its call in FlowTensor.", ("table-9",)),
    Section("B", "Adjoints", "One backward pass gives the gradient by every layer."),
    Section("C", "The gain from rotation", r"To first order it is $\beta p / 2$."),
)
