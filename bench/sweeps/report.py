"""Markdown, printed as it comes."""


def figure(value: float) -> str:
    """To three digits, and whole from 100 up."""
    return f"{value:,.0f}" if value >= 99.95 else f"{value:#.3g}"


class Report:
    def __init__(self) -> None:
        self.missed: list[str] = []
        self.failures: list[str] = []  # wrong answers and errors, which alone fail the command
        self.warnings: list[str] = []

    def table(self, *columns: str) -> None:
        self.row(*columns)
        print("|---" * len(columns) + "|", flush=True)

    def row(self, *cells: object) -> None:
        print("|", " | ".join(map(str, cells)), "|", flush=True)

    def paragraph(self, text: str) -> None:
        print(f"\n{text}", flush=True)

    def judge(self, name: str, error: float, tolerance: float) -> bool:
        right = error <= tolerance  # false for a NaN
        if not right:
            self.failures.append(f"{name}: an output is wrong by {error:.1e}")
        return right

    def finish(self) -> int:
        """Lists what went amiss, and returns the exit status."""
        lists = {"Warnings": self.warnings, "Missed": self.missed, "FAILED": self.failures}
        for title, lines in lists.items():
            if lines:
                self.paragraph(f"{title}:\n\n" + "\n".join(f"- {line}" for line in lines))
        return 1 if self.failures else 0
