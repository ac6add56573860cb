"""What one person earns, draws, contributes and costs, before the household is looked at."""

from typing import NamedTuple

from microsim.engine.compiling import inline
from microsim.germany.law import amounts, contributions, points, tax
from microsim.germany.law.benefits import unemployment_benefit
from microsim.germany.law.contributions import CARE_DISCOUNT_CHILD_AGE, Family
from microsim.germany.law.rules import Rules
from microsim.germany.persons.accrual import contributory_wage, former_wage, unretired_months
from microsim.germany.persons.flows import Conditions, Flows
from microsim.germany.persons.insured import (
    Insured,
    in_east,
    is_employee,
    may_draw_a_pension,
    months_between,
    spell_of,
    spells_in,
)
from microsim.germany.persons.pensions import own_points_drawn, survivor_pension
from microsim.germany.persons.services import assign_services
from microsim.life.earnings import yearly_pay
from microsim.life.person import Job, age_in, at_home, children_under, is_paid
from synthetic_pop.categories import WORKING_AGE


class _AtWork(NamedTuple):
    """What the tax needs to know of the year's work."""

    taxable_wages: float
    own_pension: float
    employer_pension: float
    own_health: float
    own_unemployment: float
    last_wage: float  # a month


@inline
def settle_person(
    person: Insured, private: bool, flows: Flows, given: Conditions, rules: Rules
) -> None:
    age, draws = age_in(person, given.year), may_draw_a_pension(person)
    if age < WORKING_AGE and not draws:
        assign_services(person, private, flows, given)
        return
    family = Family(
        age * 12, person.children > 0, children_under(person, age, CARE_DISCOUNT_CHILD_AGE)
    )
    work = _AtWork(0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
    if is_paid(max(person.job, person.job_if_retired)):
        work = _work(person, private, family, flows, given, rules)
    if draws:
        _pensions(person, work.last_wage, flows, given, rules)
    if not at_home(person):
        return  # pensions abroad bear no German contributions, and their tax is left out
    _benefits(person, private, flows, given, rules)

    assign_services(person, private, flows, given)
    flows.accident_contributions = flows.wages * given.costs.accident_rate
    taxable = _levy_on_pensions(person, private, family, flows, given, rules) if draws else 0.0
    other = flows.own_contributions - work.own_pension - work.own_health - work.own_unemployment
    income = tax.Income(
        work.taxable_wages,
        flows.self_employment,
        taxable,
        flows.civil_pension,
        work.own_pension,
        work.employer_pension,
        work.own_health,
        other,
        work.own_unemployment,
    )
    flows.taxable_income = tax.taxable_income(income, rules)


@inline
def _levy_on_pensions(
    person: Insured, private: bool, family: Family, flows: Flows, given: Conditions, rules: Rules
) -> float:
    """Returns the taxable part of the statutory pensions."""
    if not private:
        if flows.civil_pension != 0:
            _contribute_in_full(flows.civil_pension, family, flows, rules)
        care_rate = contributions.full_care_rate(family, rules)
        flows.pension_deduction_rate = contributions.pensioner_health_rates(rules).own + care_rate
    pensions = flows.own_pension + flows.survivor_pension
    contribute_on_pension(pensions, flows, rules)

    taxable = _taxable(flows.own_pension, person.pension_start, given)
    taxable += _taxable(flows.survivor_pension, person.survivor_start, given)
    flows.tax_free_pension = pensions - taxable
    return taxable


@inline
def contribute_on_pension(pension: float, flows: Flows, rules: Rules) -> None:
    rates = contributions.pensioner_health_rates(rules)
    flows.health_subsidy += pension * rates.other
    if flows.pension_deduction_rate > 0:  # else privately insured
        flows.health_contributions += pension * (rates.own + rates.other)
        flows.care_contributions += pension * (flows.pension_deduction_rate - rates.own)
        flows.own_contributions += pension * flows.pension_deduction_rate


@inline
def _contribute_in_full(income: float, family: Family, flows: Flows, rules: Rules) -> None:
    """Without an employer, a member pays both halves for health and care."""
    base = min(income, rules.health_ceiling)
    health, care = (
        base * contributions.full_health_rate(rules),
        base * contributions.full_care_rate(family, rules),
    )
    flows.health_contributions += health
    flows.care_contributions += care
    flows.own_contributions += health + care


@inline
def _work(
    person: Insured, private: bool, family: Family, flows: Flows, given: Conditions, rules: Rules
) -> _AtWork:
    age, economy = age_in(person, given.year), given.economy
    taxable = own_pension = employer_pension = own_health = own_unemployment = last_wage = 0.0
    for index in spells_in(person, given.year, rules):
        spell = spell_of(person, given.year, index, rules)
        if spell.months == 0:
            continue
        last_wage = wage = yearly_pay(person, age, spell.job, economy.pay) * economy.wage_index / 12
        if not is_paid(spell.job):
            continue
        months, employee = spell.months, is_employee(spell.job)
        base = contributory_wage(person, age, spell.job, economy)
        due = contributions.on_wage(base, family, in_east(person), rules)
        marginal = employee and contributions.is_mini_job(base, rules)
        flows.months_worked += months
        if spell.job == Job.SELF_EMPLOYED:
            flows.self_employment += months * wage
        else:
            flows.wages += months * wage
            # Pay that is free of tax is mostly free of contributions too, so one base serves both.
            late = tax.tax_free_late_wage(base, rules) if spell.past_standard_age else 0.0
            taxable += 0.0 if marginal else months * (base - late if employee else wage)

        # Employers pay their half even for those who no longer contribute (§ 172; § 346 SGB III).
        own = months * due.pension.own * spell.earns_points
        other = months * due.pension.other * (employee or spell.earns_points)
        flows.pension_contributions += own + other
        own_pension += own + other if spell.job == Job.SELF_EMPLOYED else own
        employer_pension += other if spell.job != Job.SELF_EMPLOYED and own > 0 else 0.0
        if employee:
            own = months * due.unemployment.own * (not spell.past_standard_age)
            flows.unemployment_contributions += own + months * due.unemployment.other
            own_unemployment += own
            if spell.earns_points and not marginal:
                flows.insured_wages += months * min(
                    base, contributions.monthly_ceiling(in_east(person), rules)
                )
                flows.insured_months += months
        if employee and not private:
            flows.health_contributions += months * (due.health.own + due.health.other)
            flows.care_contributions += months * (due.care.own + due.care.other)
            flows.own_contributions += months * due.care.own
            own_health += months * due.health.own
        elif not private:
            _contribute_in_full(months * min(base, rules.health_ceiling / 12), family, flows, rules)
    flows.own_contributions += own_pension + own_health + own_unemployment
    return _AtWork(taxable, own_pension, employer_pension, own_health, own_unemployment, last_wage)


@inline
def _pensions(person: Insured, wage: float, flows: Flows, given: Conditions, rules: Rules) -> None:
    january, index = given.year * 12, given.economy.wage_index
    civil = person.civil_pension * index / 12
    if civil != 0 or person.survivor_civil_pension != 0:
        own_months = months_between(person, max(january, person.retired), january + 12)
        widowed_months = months_between(person, max(january, person.survivor_start), january + 12)
        flows.civil_pension = civil * own_months
        flows.civil_pension += person.survivor_civil_pension * index / 12 * widowed_months
    refunded = max(
        amounts.early_child_points(person.early_children, rules.refunded_child_months, rules), 0.0
    )
    for half in range(2):
        first_month, value = january + 6 * half, given.pension_values[half]
        drawn = own_points_drawn(person, first_month, given.credited_child_months, rules)
        monthly = (
            amounts.monthly_pension(drawn.points, drawn.factor, value) if drawn.months else 0.0
        )
        flows.own_pension += drawn.months * monthly
        flows.refunded_child_pension += drawn.months * refunded * drawn.factor * value
        flows.last_own_pension = monthly
        if person.survivor_points > 0:
            paid = survivor_pension(person, first_month, value, wage, monthly, civil, rules)
            flows.survivor_pension += paid.total
            flows.last_survivor_pension = paid.last_month


@inline
def _benefits(
    person: Insured, private: bool, flows: Flows, given: Conditions, rules: Rules
) -> None:
    """Unemployment and care insurance pay the contributions on these."""
    base = 0.0
    if person.carer_grade:
        base = points.carer_base(person.carer_grade, rules) * unretired_months(person, given.year)
    if person.benefit_months:
        wage = former_wage(person, given.economy, rules)
        flows.unemployment_benefit = person.benefit_months * unemployment_benefit(
            wage, person.children > 0, rules
        )
        monthly = points.unemployment_base(wage, in_east(person), rules)
        base += person.benefit_months * monthly
        flows.contributions_on_benefit = person.benefit_months * monthly * rules.pension_rate
        if not private:
            health_base = person.benefit_months * min(monthly, rules.health_ceiling / 12)
            health, care = (
                health_base * contributions.full_health_rate(rules),
                health_base * rules.care_rate,
            )
            flows.health_contributions += health
            flows.care_contributions += care
            flows.contributions_on_benefit += health + care
    flows.pension_contributions += base * rules.pension_rate


@inline
def _taxable(pension: float, start: int, given: Conditions) -> float:
    if pension == 0:
        return 0.0
    years = given.year - start // 12
    return tax.taxable_pension(pension, given.taxable_shares[years], given.pension_growth[years])
