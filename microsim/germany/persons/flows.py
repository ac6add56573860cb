"""A person's money in one year, and what is needed to work it out."""

from typing import NamedTuple

from microsim.engine.columns import Numbers
from microsim.germany.budget.costs import Costs
from microsim.germany.persons.accrual import Economy
from microsim.germany.persons.rulebook import Rulebook


class Flows:
    """Euros of the year. Contributions are those of all who pay them for this person."""

    wages: float
    self_employment: float
    own_pension: float  # gross, with Grundrente
    survivor_pension: float
    net_pension: float  # the two, less the pensioner's own health and care contributions
    civil_pension: float
    unemployment_benefit: float
    child_benefit: float
    basic_security: float
    pension_contributions: float
    health_contributions: float
    care_contributions: float
    unemployment_contributions: float
    own_contributions: float  # the person's share of the four, and private premiums
    income_tax: float
    consumption_tax: float
    health_cost: float
    care_cost: float
    residential_care_cost: float  # a part of the care cost
    accident_contributions: float
    capital_tax: float
    education_cost: float
    parental_allowance: float  # booked to the newborn
    student_aid: float
    job_promotion: float
    jobseeker_benefits: float
    disposable_income: float
    months_worked: float

    # Parts and steps, which the panel leaves out.
    grundrente: float
    refunded_child_pension: float
    health_subsidy: float
    contributions_on_benefit: float
    insured_wages: float
    insured_months: float
    present: float  # 1 for a resident, even for part of the year
    died: float

    # Steps that are not summed either.
    taxable_income: float
    tax_free_pension: float
    pension_deduction_rate: float
    last_own_pension: float  # a month, at the year's end
    last_survivor_pension: float


FLOW_NAMES = tuple(Flows.__annotations__)
SUMMED_FLOWS = FLOW_NAMES[: FLOW_NAMES.index("taxable_income")]
PANEL_FLOWS = FLOW_NAMES[: FLOW_NAMES.index("grundrente")]


class Conditions(NamedTuple):
    """The year as the money kernel needs it."""

    year: int
    book: Rulebook
    economy: Economy
    pension_values: tuple[float, float]  # to June, from July
    credited_child_months: int
    taxable_shares: Numbers  # [years since a pension began]
    pension_growth: Numbers  # [years since it began]: since its first full year
    costs: Costs
    capital_tax_rank_effect: float
    housing: Numbers  # [adults], a month
    private_premium_share: float
    grown_child_share: float
    take_up: float
    consumption_share: float
    consumption_floor: float
    consumption_tax_rate: float
    lifelong: int  # a stream
