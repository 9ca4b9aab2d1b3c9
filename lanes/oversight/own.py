"""A lane examines its own inspections, enrolled or not, so that its manager is the first to know."""

import logging
from collections.abc import Callable

from django.db import transaction
from django.db.models import Max

from lanes.inspections.models import sealed_inspections
from lanes.oversight.examiner import MALFORMED, Examiner, read_inspection
from lanes.oversight.models import OwnFlag, OwnMark, OwnTest

logger = logging.getLogger(__name__)

AT_ONCE = 10


class OwnWatch:
    def __init__(self, is_testing: Callable[[], bool] = lambda: False) -> None:
        self._is_testing, self._examiner, self._after = is_testing, Examiner(OwnTest, OwnMark), 0

    def examine_some(self) -> None:
        if self._is_testing():  # its feed comes first
            return
        self._after = self._after or OwnTest.objects.aggregate(last=Max("pk"))["last"] or 0
        waiting = sealed_inspections().filter(record__gt=self._after).select_related("record").order_by("record")
        for inspection in waiting[:AT_ONCE]:
            record = inspection.sealed
            try:
                with transaction.atomic():
                    reading = read_inspection(record.data)
                    test, _is_new = OwnTest.objects.get_or_create(record=record, defaults=reading.columns)
                    self._examiner.keep_marks({test.pk: reading})
                    flags = [OwnFlag(**raised.columns()) for raised in self._examiner.flags_of(test, reading)]
                    OwnFlag.objects.bulk_create(flags, ignore_conflicts=True)
            except MALFORMED:
                logger.warning("%s cannot be examined. Run emlane verify", record)
            self._after = record.sequence
