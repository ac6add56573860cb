"""What depends on a partner: Grundrente, income tax, basic security and consumption.

A household is one person or a couple. `flows` has a row for each member.
"""

from microsim.engine.columns import Rows
from microsim.engine.compiling import inline
from microsim.engine.draws import uniform
from microsim.germany.law import amounts, benefits, grundrente, tax
from microsim.germany.law.rules import Rules
from microsim.germany.persons.flows import Conditions, Flows
from microsim.germany.persons.income import contribute_on_pension
from microsim.germany.persons.insured import Insured, first_month_at, months_between
from microsim.germany.persons.pensions import own_points_drawn
from microsim.germany.persons.rulebook import rules_for
from microsim.life.person import Incapacity, age_in, children_under
from synthetic_pop.categories import ADULT_AGE, Marital

_LAST_CHILD_BENEFIT_AGE = 25

Members = tuple[Insured, Insured]  # someone who lives alone stands twice


@inline
def settle_household(members: Members, count: int, flows: Rows[Flows], given: Conditions) -> None:
    joint = count == 2 and members[0].marital == Marital.MARRIED
    children = 0.0
    for one in range(count):
        person, rules = members[one], rules_for(members[one], given.book)
        if children_under(person, age_in(person, given.year), _LAST_CHILD_BENEFIT_AGE):
            own_children = _dependent_children(person, given)
            flows[one].child_benefit = 12 * benefits.child_benefit(own_children, rules)
            children += own_children
        if person.grundrente_points > 0:
            _add_grundrente(
                person, flows[one], _assessed(flows[1 - one]) if joint else 0.0, joint, given, rules
            )

    for one in range(count):
        own, rules = flows[one], rules_for(members[one], given.book)
        if not joint:
            allowances = 2 * _dependent_children(members[one], given)
            own.income_tax = tax.tax_with_children(
                own.taxable_income, False, allowances, own.child_benefit, rules
            )
        elif one == 0:
            _tax_jointly(own, flows[1], 2 * children, rules)
        own.disposable_income = income_less_levies(own)

    _add_basic_security(members, count, flows, given)
    spent = (
        given.consumption_share * (flows[0].disposable_income + flows[1].disposable_income) / count
    )
    for one in range(count):
        floor = given.consumption_floor * _months(members[one], given) / 12
        adult = age_in(members[one], given.year) >= ADULT_AGE
        flows[one].consumption_tax = given.consumption_tax_rate * max(spent, floor * adult)


@inline
def _months(person: Insured, given: Conditions) -> int:
    return months_between(person, given.year * 12, given.year * 12 + 12)


@inline
def income_less_levies(flows: Flows) -> float:
    pensions = flows.own_pension + flows.survivor_pension + flows.civil_pension
    return (
        flows.wages
        + flows.self_employment
        + pensions
        + flows.unemployment_benefit
        + flows.child_benefit
        - flows.own_contributions
        - flows.income_tax
    )


@inline
def _assessed(flows: Flows) -> float:
    return max(flows.taxable_income, 0.0) + flows.tax_free_pension


@inline
def _dependent_children(mother: Insured, given: Conditions) -> float:
    age = age_in(mother, given.year)
    minors = children_under(mother, age, ADULT_AGE)
    return minors + given.grown_child_share * (
        children_under(mother, age, _LAST_CHILD_BENEFIT_AGE) - minors
    )


@inline
def _add_grundrente(
    person: Insured,
    flows: Flows,
    spouses_income: float,
    married: bool,
    given: Conditions,
    rules: Rules,
) -> None:
    """The income test reads this year's income; the statute's reads that of two years before."""
    income = (_assessed(flows) + spouses_income) / _months(person, given)
    monthly = 0.0
    for half in range(2):
        value = given.pension_values[half]
        drawn = own_points_drawn(
            person, given.year * 12 + 6 * half, given.credited_child_months, rules
        )
        full = amounts.monthly_pension(
            person.grundrente_points * rules.grundrente_factor, drawn.factor, value
        )
        monthly = max(full - grundrente.income_offset(income, married, value, rules), 0.0) * (
            drawn.months > 0
        )
        flows.grundrente += drawn.months * monthly
    flows.own_pension += flows.grundrente
    flows.last_own_pension += monthly
    contribute_on_pension(flows.grundrente, flows, rules)


@inline
def _tax_jointly(first: Flows, second: Flows, allowances: float, rules: Rules) -> None:
    """Spouses share their tax in proportion to their taxable incomes."""
    benefit = first.child_benefit + second.child_benefit
    total = tax.tax_with_children(
        first.taxable_income + second.taxable_income, True, allowances, benefit, rules
    )
    mine, yours = max(first.taxable_income, 0.0), max(second.taxable_income, 0.0)
    first.income_tax = total * mine / max(mine + yours, 1.0)
    second.income_tax = total - first.income_tax


@inline
def _entitled_months(person: Insured, given: Conditions, rules: Rules) -> int:
    january = given.year * 12
    unable = person.incapacity == Incapacity.FULL
    first = january if unable else max(january, first_month_at(person, rules.standard_age))
    return months_between(person, first, january + 12)


@inline
def _add_basic_security(
    members: Members, count: int, flows: Rows[Flows], given: Conditions
) -> None:
    """Assets are not simulated: the take-up stands for that test too."""
    entitled = 0
    for one in range(count):
        entitled += _entitled_months(members[one], given, rules_for(members[one], given.book))
    if not entitled:
        return
    if uniform(min(members[0].key, members[1].key), given.lifelong) >= given.take_up:
        return
    counted = 0.0
    for one in range(count):
        person, own, rules = members[one], flows[one], rules_for(members[one], given.book)
        months = _months(person, given)
        long_career = person.grundrente_months >= rules.grundrente_least_months
        ignored = benefits.disregarded_income(
            (own.wages + own.self_employment) / months, own.own_pension / months, long_career, rules
        )
        counted += (own.disposable_income - own.child_benefit) / months - ignored
    for one in range(count):
        rules = rules_for(members[one], given.book)
        monthly = benefits.basic_security(count, given.housing[count], counted, rules) / count
        flows[one].basic_security = monthly * _entitled_months(members[one], given, rules)
        flows[one].disposable_income += flows[one].basic_security
