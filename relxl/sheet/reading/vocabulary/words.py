"""The vocabulary: every English word that the readers know, under the tags that say what it can mean.

Words are in lower case, and a phrase is written without its spaces. `languages` turns other languages into
these words, so nothing else needs to know them.
"""

from __future__ import annotations

from enum import Enum


class Tag(frozenset[str], Enum):
    """A set of words. A word may have several tags."""

    def __new__(cls, text: str) -> Tag:
        tag = frozenset.__new__(cls, text.split())
        tag._value_ = text
        return tag

    # Times
    TIME = (
        "time times hours hour hrs hr ttf tbd ttff life lives lifetime lifetimes age duration runtime cycles "
        "days minutes seconds weeks months years miles mileage km kilometers kilometres distance revolutions "
        "kilocycles kcycles megacycles kilohours khours operations actuations failtime failuretime testtime "
        "stresstime timetofailure timetofail testhours stresshours tf tfail"
    )
    TIME_HEADING = "timetofors timetofs timefailed timetoevent eventtime nf failedat"
    # The time, if no column has a plainer heading.
    WEAK_TIME = (
        "h s sec min mins day week month year cycle readout readouts readpoint inspection "
        "interval odometer usage"
    )
    TIME_OR_TEMPERATURE = "t temps"
    # Says that the time is a life, and so beats a heading that is only some time.
    LIFE = (
        "time ttf tbd ttff tbf ttb life lifetime lifespan uptime survival endurance durability longevity failtime "
        "failuretime timetofailure timetofail hourstofailure cyclestofailure"
    )
    # A duration that is recorded beside a life.
    OTHER_DURATION = (
        "downtime down outage repair ttr mttr labor labour wait waiting delay lead dwell soak ramp charge "
        "discharge precharge cure bake setup warranty response idle stoppage turnaround maintenance"
    )
    # Beside a word for time, these still say that it is the life.
    OF_A_LIFE = (
        "test tested run running operating operation service usage use stress total elapsed actual breakdown fatigue "
        "end last final cumulative survival exposure on in at to of since new thousands millions"
    )
    UNTIL = "to until before between"
    SINCE = "since between before"
    METER = "odometer meter total mileage"
    UNIT_OF_MEASURE = "unit units uom measure"
    NOT_TIMING_ALONE = "c s d y h min mo mi rev ms μs ns second cycle day week month year"
    START = "start begin beginning from left lower previous prev"
    END = "end stop to right upper until finish"
    LOW_BOUND = "low lo min minimum l lb"
    HIGH_BOUND = "high hi max maximum r u ub"
    BOUND = "interval bound limit readout inspection of t"
    LAST_INSPECTED = "lastinspected lastinspection lastinspectiontime lastgood lastok lastseen lastpass"
    START_HEADING = "tl tstart tleft"
    END_HEADING = "stateendtime tr tend tright firstbad foundfailed firstfail firstfailed firstfailure"
    ENTRY = "entry enter entered truncation truncated trunc ltrunc enrollment enrolment"
    ENTRY_HEADING = (
        "observedfrom watchedfrom monitoredfrom ageatstart ageatstartofobservation ageatstartofrecords "
        "ageatfirstobservation firstobserved observationstart startofobservation"
    )
    # A time that had run before the records began, or may have.
    EARLIER = "prior initial already previous before first start"
    DATE = "date dates dated timestamp datetime stamp"
    CALENDAR = (
        "on installed install commissioned shipped sold built manufactured returned removed replaced year"
    )
    MONTH = "jan feb mar apr may jun jul aug sep oct nov dec"

    # Headings of a status
    STATUS = "status failurestatus failstatus eventstatus unitstatus eventindicator observed"
    ONE_IS_FAILURE = (
        "failed fail failure event died dead death broken isfailed hasfailed isfailure failflag failedflag "
        "failureflag failureindicator eventobserved uncensored notcensored"
    )
    ONE_IS_SURVIVOR = (
        "censored iscensored rightcensored suspended issuspended suspension suspend susp survived survivor "
        "alive running stillrunning runout notfailed unfailed passed pass"
    )
    ONE_IS_EITHER = (
        "censor cens censoring censorcode censoringcode censorflag censorid censoringindicator censorindicator "
        "censoringstatus censorstatus censortype censoringtype state statefors statefs fors fs sf fc result "
        "testresult outcome passfail pf failpass eventtype failedsuspended failedcensored"
    )
    HEADING_OR_CELL = (
        "failed fail failure fails failures event censored censor cens suspended suspension suspensions survived "
        "removed withdrawn"
    )
    CENSORING = "status censor censoring cens censored cnsr"
    CODE = "code flag ind indicator delta d e c ev evt event stat st cen disposition verdict health"

    # Cells of a status
    FAILED = (
        "f fail fails failed failure failures dead died death event broke broken exact uncensored notcensored "
        "observed reject rejected bad ng nok defective faulty fault breakdown cracked fractured ruptured burst "
        "leaked leaking seized shorted burnt burned blown worn wornout inoperative inoperable nonfunctional "
        "nonoperational malfunction corrective unplanned unscheduled ko cm"
    )
    SURVIVED = (
        "s c susp suspend suspended suspension suspensions cens censor censored right rightcensored rc survived "
        "survivor survivors surviving survive alive running stillrunning working operating inservice ok good "
        "p pass passed withdrawn unfailed notfailed nofail nofailure didnotfail nonfailure runout intact "
        "operational operable functional functioning serviceable healthy fine okay active inuse inoperation "
        "ongoing ontest undamaged unbroken endoftest testend testended teststopped nff"
    )
    FAILED_BEFORE = "l left leftcensored lc"
    FAILED_WITHIN = "interval intervalcensored"
    # Words for a status that are just as often something else: a grade, a side, a kind.
    EVERYDAY = (
        "f s c p l rc lc right left good bad fine active event exact observed interval suspension functional "
        "burst ko cm worn blown operating working"
    )
    # The unit left the test, but whether it had failed is not said.
    UNCLEAR = (
        "removed replaced retired scrapped sold lost missing stopped terminated aborted discontinued pulled "
        "preventive preventative planned scheduled pm overhaul overhauled decommissioned"
    )
    OUT_OF_SERVICE = (
        "removed withdrawn replaced retired scrapped lost pulled decommissioned discontinued preventive "
        "preventative overhauled"
    )
    TEST_EQUIPMENT = "rig fixture jig oven chamber tester bench testbench testrig"
    PLANNED = "preventive preventative planned scheduled retired sold decommissioned terminated aborted"
    STATUS_LETTER = "f c s u e up complete"  # one of two labels, under a heading such as "code"
    IN_PLACE = "installed fitted original current inplace"
    TICK = "x ✓ ✔ √ ×"
    # Under "failure mode", these name a failure.
    ALSO_A_MODE = "functional active fine"
    # What is recorded only after a failure.
    AFTERMATH = (
        "repair repaired replaced replacement removal removed return returned claim claims rma symptom fault"
    )
    NO_VERDICT = (
        "unknown pending complete completed done finished open closed other normal new used spare standby idle "
        "stock repaired returned installed inactive tbd tested untested none yes no up down on off end"
    )
    DAMAGE = (
        "crack cracks leak leaks leakers shorts opens "
        "leakage wear fatigue corrosion short fracture rupture burn seizure damage damaged "
        "defect delamination overheat overheating"
    )
    FILLER = (
        "still at the of test end unit time in on to is was and normal normally yet h hr hrs hours cycles"
    )
    NEGATION = "no not non never without didn t did none"
    YES = "yes y"
    NO = "no n"

    # Counts
    COUNT = (
        "count counts n qty quantity freq frequency frequencies number num numberinstate numberingroup pcs "
        "pieces cases multiplicity occurrences howmany cnt"
    )
    COUNTING = "# n no nr num number count qty quantity units parts devices samples pieces items of"
    HOW_MANY = "# n no nr num number count counts qty quantity freq frequency cnt pcs amount"
    HEAD_COUNT = "fleetsize groupsize unitcount tally"
    IN_A_ROW = "in group state row how many of per"
    UNFAILED = "unfailed survivor survivors survived surviving runout runouts"
    WEIGHT = "weight weights wt"
    SAMPLE = "units samples devices parts duts"
    # What is tested or kept in service, in the singular.
    THING = (
        "unit sample device part dut piece item specimen component system machine vehicle car truck bus engine "
        "motor pump valve bearing fan compressor turbine transformer breaker board module chip die cell battery "
        "lamp bulb drive disk meter sensor asset equipment aircraft blade tube pipe cable joint spring tire tyre "
        "capacitor relay switch gearbox product assembly observation obs occurrence case record subject event "
        "robot printer server panel inverter coupon seal belt axle pole wheel"
    )
    # What one unit has several of.
    FEATURE = (
        "repairs overhauls services inspections visits reworks rework starts stops layers pins pin leads teeth "
        "turns coils holes cores cylinders passes reflows retries errors alarms owners users operators shifts "
        "cavities prior previous thread ball bit error particle void voids cracks"
    )
    FAILS = "fails failures rejects defects defectives deaths events nfail nfails nevent fallout returns"
    FAILING = "rej fails failures failed fail failing failure rejects rejected defects defective"
    FOUND = "new found observed actual at in interval readout still"
    CUMULATIVE = "cum cumul cumulative cumulated accumulated running far"
    TOTAL = "total totals sum overall all"
    REMOVED = "removed removals withdrawn withdrawals pulled lost suspensions ncensor"
    LEAVING = "removed removals withdrawn pulled suspended suspensions censored lost"
    REMAINING = "survivors surviving remaining unitsleft numberleft good qtyout"
    STAYING = "survivors surviving survived remaining passed passing good working alive operating"
    UNITS = (
        "units samplesize ss samples sampled tested ontest atrisk devices parts duts population unitstested "
        "unitsontest unitsatrisk numberatrisk numbertested numberontest totalunits numberofunits nrisk"
    )
    UNITS_HEADING = "size total initial entering starting qtyin quantityin unitsin"
    SIZE = "pcs pieces ss tested sampled exposed fielded"
    NOT_A_RESULT = "size thread diameter gauge week position"
    ON_TEST = "test tested start risk total"
    INSPECTED = "inspected examined checked fired opened"
    SHIPPED = "shipped shipments shipment ship sold sales produced production delivered"
    FRACTION = "% pct percent percentage fraction proportion ppm"
    FRACTION_FAILED = "f ft cdf unreliability medianrank medianranks cum% cumulative% cumpct"
    FRACTION_ALIVE = "reliability rt st survival yield %surviving %survived %survival"

    # Labels
    LEG = "leg legs group subset subsetid testleg testgroup legid groupid legno legname testcell"
    MODE = "mode cause mechanism"
    BATCH = (
        "lot batch wafer oven chamber board supplier vendor design split site plant product cell condition run "
        "material variant version build rack tester fab package"
    )
    # Sets units apart as a batch does, but does not by itself divide readouts into legs.
    CATEGORY = (
        "line shift cavity factory location region country customer operator technician manufacturer maker brand "
        "model type class grade category method process treatment recipe tool mold mould fixture rig bench side "
        "zone phase revision rev generation family fleet test spool block replicate rep"
    )
    TEST_NAME = "test stress name type item"
    SETTING = "condition conditions oven chamber cell tmax"
    SERIAL = (
        "unit serial sn id no nr device dut part sample specimen item index row obs observation rank order "
        "serialno serialnumber unitid unitno unitnumber deviceid dutid partid sampleid"
    )
    PLACE = "# position slot socket channel station"
    NUMBERING = "# no nr num number id"
    IDENTITY = "serial sn id vin tag"
    NAMES_A_KIND = "partnumber partno partnr part# partname productnumber productcode productname itemcode"
    ONE_UNIT = "unit serial sn id device dut sample specimen"
    REMARK = "comment comments note notes remark remarks description"
    DERIVED = (
        "% pct percent percentage fraction rate ratio prob probability ppm dppm pred predicted expected model "
        "fitted eff effective equivalent equiv log ln log10 mean median average avg date stamp timestamp per cdf "
        "operator cost price dwell ramp soak repair"
    )

    # Stresses
    TEMPERATURE = "temp temps temperature temperatures tj tjunction tch tchannel tamb tcase tstress"
    PEAK_TEMPERATURE = "tmax maxt tpeak peak thigh thot"
    HUMIDITY = "rh humidity humid moisture"
    VOLTAGE = "v volt volts voltage kv mv vdd vcc vg vgs vd vds vgate vox vbias vstress bias field efield eox"
    CURRENT = "j i current amps amp amperes ma isub ids"
    LOAD = (
        "load force pressure strain torque speed rpm vibration grms amplitude power watts mpa ksi psi kpa "
        "dose irradiance concentration width duty"
    )
    STRESS = "stress stresses level"
    FREQUENCY = (
        "f freq frequency cyclingfrequency cyclefrequency cyclesperday cyclesday cyclesperhour cpd cph"
    )
    HUMIDITY_UNIT = "%rh rh"
    VOLTAGE_UNIT = "v kv mv vdc vac volt volts mvcm kvmm vcm vm vnm vμm"
    CURRENT_UNIT = "a ma μa ua macm2 acm2 maμm2"
    LOAD_UNIT = "n kn mpa kpa ksi psi bar hz khz mhz rpm w kw nm lbf grms"

    # Qualification tests and missions
    ACCELERATION_FACTOR = "af aft afv aftotal totalaf accel acceleration accelerationfactor accelfactor"
    SHARE = "share distribution weight weighting portion"
    RESULT_OF_TEST = "result results"

    # Readings of a value that drifts
    MEASURED_UNIT = "unit units device dut part sample specimen chip die"
    VALUE = "value values reading readings measurement measured response result y"
    INITIAL = "initial pre prestress fresh baseline before"
    SUMMARY = (
        "average avg mean median stdev std sd sigma min max minimum maximum limit spec lsl usl criterion target "
        "sqrt log ln fit model readout readpoint control golden"
    )


def _spellings(**units: str) -> dict[str, str]:
    return {word: unit for unit, words in units.items() for word in (unit.casefold(), *words.split())}


TIME_UNITS = _spellings(
    hours="h hr hrs hour poh",
    days="d day",
    minutes="min mins minute",
    seconds="s sec secs second",
    milliseconds="ms msec",
    microseconds="μs usec",
    nanoseconds="ns nsec",
    kiloseconds="ksec",
    weeks="wk wks week",
    months="mo month",
    years="y yr yrs year",
    cycles="cyc cycle",
    kilocycles="kcycles kcyc",
    megacycles="mcycles",
    kilohours="kh khr khrs khours",
    miles="mi mile mileage",
    km="kilometers kilometres",
    revolutions="rev revs",
    operations="ops actuations",
)
TEMPERATURE_UNITS = _spellings(
    C="degc degreec degreesc oc celsius centigrade degreescelsius",
    K="degk kelvin kelvins degreesk",
    F="degf degreef degreesf fahrenheit degreesfahrenheit",
)
