from typing import final

from bicliques._core.finding.root_tasks import BlockSearch

@final
class Brancher(BlockSearch): ...
