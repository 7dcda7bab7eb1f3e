"""The words that plants use in headers, in the languages that Linewright knows."""

import re
import unicodedata
from fractions import Fraction
from functools import lru_cache


@lru_cache(maxsize=65536)
def words(text: str) -> str:
    """Lower case, without accents or punctuation, with camelCase and snake_case taken apart."""
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[^\W\d_])(?=\d)", " ", text.replace("№", " no ").replace("#", " no "))
    if text.isascii():
        return " ".join(re.findall("[a-z0-9]+", text.lower()))
    text = re.sub(r"(?<=[一-鿿])(?=[A-Za-z])|(?<=[A-Za-z])(?=[一-鿿])", " ", text)
    text = re.sub(r"(?i)\bn\.?\s?[°º]", " no ", text).replace("ı", "i").replace("İ", "I")
    plain = "".join(char for char in unicodedata.normalize("NFKD", text) if not unicodedata.combining(char))
    return " ".join(re.findall(r"[^\W_]+", plain.casefold()))


def squeezed(text: str) -> str:
    return words(text).replace(" ", "")


def _any_of(latin: str, other: str = "") -> re.Pattern[str]:
    """Whole words, where * stands for any ending and _ for a space; scripts without spaces match anywhere."""
    whole = "|".join(word.replace("*", r"\w*").replace("_", " ?") for word in latin.split())
    return re.compile("|".join([rf"\b(?:{whole})\b", *map(words, other.split())]))


TIME = _any_of(
    "time times *time duration* dur sam smv temps duree* tps *zeit *zeiten *dauer tiempo* duracion tempo* duracao "
    "durata tempi sure* zaman* czas tijd waktu seconds secs sec minutes hours hrs secondes sekunden minuten segundos "
    "minutos secondi minuti saniye dakika tmu cmin ct c_t work_content vrem* врем* длительн* трудоемк* "
    "продолжительн*",
    "时间 工时 時間 工時 时长 耗时",
)
PRODUCT = _any_of(
    "product* model* variant* produit* modele* produkt* producto* modelo* produto* prodott* urun* sku ref version* "
    "модел*",
    "产品 型号 机型",
)
# As the name of a sheet or a title. "Version 2" there is more likely a later list of the same product.
MODEL = _any_of(
    "product model variant variante produit modele modell produkt producto modelo produto prodotto modello urun модель",
    "产品 型号 机型",
)
# In the name of a sheet: another state of the same list, which must not be added to it.
OTHER_STATE = _any_of(
    "old new before after copy backup draft version* rev* week* kw current future proposed today target training "
    "input output schedule alt neu vorher nachher kopie ancien* nouveau avant apres copie antes despues",
    "旧 新 副本",
)
# One piece that was ordered or built.
BUILT_UNIT = _any_of("serial* vin chassis order* unit lot auftrag* serien* commande* pedido*", "订单 序列号")
STATION = _any_of(
    "station* work_station* ws wst st poste* arbeitsplatz arbeitsstation estacion* puesto* estacao posto* stazion* "
    "postazion* istasyon* work_cent* stanowisko resource* ressource* рабоч*_центр* рабоч*_мест* станци* пост",
    "工位 工作站 工站",
)
TOTAL = re.compile(
    r"(grand |sub ?|sous |station |line )?(totals?|totale|totaux|totales|sum|summe|zwischensumme|somme|suma|"
    r"gesamt(zeit|summe|dauer|ergebnis|minuten|aufwand|vorgabezeit)?|(carried|brought) forward|ubertrag|a reporter|"
    r"soma|somma|toplam|genel toplam|ara toplam|average|mean|moyenne|合计|总计|小计|總計|合計|итого)\b"
)
CYCLE = _any_of(
    "takt* cycle_time cycle temps_de_cycle zykluszeit tiempo_de_ciclo tempo_de_ciclo tempo_ciclo cevrim_suresi", "节拍"
)
ADJUSTMENT = _any_of("adjust* setup* set_up* changeover* a_ijk reglage* *rust* ajuste* ayar* наладк*", "调整 换型 准备")
PRECEDENCE = _any_of("preced* b_ij prec arcs edges anteriorit* vorrang* oncelik*", "优先")

# A routing names its product as a part, which in an assembly list is a component. The rows tell which it is.
ARTICLE = _any_of(
    "part* item* article* artikel* material* style* teil* piece* pieza* articulo* peca* parca*", "物料 零件"
)
# Of these, the words that never head the tasks themselves.
WHOLE_ARTICLE = _any_of("article* artikel* style* articulo* artigo*", "款号")
# Beside one of these, a word such as "machine" or "product" still heads the tasks.
STEP = _any_of("task* op ops operation* step* job* activit* element* process*")
COST = _any_of("cost* price* wage* kosten preis cout* coste costo custo стоимост* оплат*", "成本")
COUNT = _any_of(
    "qty quantit* quant* count number_of no_of nombre_de nombre_piece* nb nbre anzahl menge cantidad кол количеств*",
    "数量",
)
REMARK = _any_of("remark* comment* note notes nota* hinweis* bemerkung* remarque* observa* примечан*", "备注")
# Numbers that are no times, and labels that are no tasks.
NOT_A_TIME = _any_of(
    "qty quantit* quant* crew manning manpower mp operators workers people persons heads count order sort* seq* rank "
    "cost* price* pcs pieces target* output capacity efficiency eff value level skill* year* week* freq* weight* "
    "length* stock menge anz anzahl kosten* preis cantidad coste precio quantidade custo adet "
    "maliyet ordre ordem orden "
    "reihenfolge priorit* rev* nombre_piece* pts points score стоимост* оплат* цена кол количеств* "
    "численност* выработк*",
    "数量 人数 成本 产量 优先级 需求",
)
NOT_A_TASK = _any_of(
    "operator* worker* employee* person* date day week month year shift* line lines machine* customer* supplier* "
    "mitarbeiter* datum schicht operateur* operario* operador* fecha turno vardiya",
    "日期 员工 班次 资源",
)
MACHINE = _any_of("machine* m_c mc equipment maschine* betriebsmittel maquina* macchina makine*", "设备 机器")
RESOURCE = _any_of("resource* ressource*")
PARAMETER = _any_of("parameter* parametr* setting* kennzahl* indicator* indicador*", "参数")
UNIT_LABEL = _any_of("unit units uom unite *einheit unidad unidade unita birim* ед", "单位")
ALL_MODELS = _any_of("all alle tous toutes todos todas tutti tumu common both any", "全部 通用")
DATE = _any_of("date day datum tag jour fecha data tarih дата", "日期")
TOOL = _any_of("tool tools tooling werkzeug* outil* herramienta* ferramenta* utensil* инструмент*", "工具")
HAND_WORK = _any_of(
    "manual manuel manuell manuale manually hand by_hand hand_work handarbeit von_hand a_la_main a_mano elle вручную",
    "手工 人工 手动",
)
FIXED = _any_of("fixed pinned locked monument impose* fest* ortsfest* fix fixe fija fijo fixo fisso sabit", "固定")
# Columns of ticks that say something of a task, and name no model.
PROPERTY = _any_of(
    "critical safety quality check* done ok active required optional option* key ctq esd torque poka* inspect* "
    "approved trained verified flag* new changed left right manual auto* sicherheit* kritisch securite critique",
    "关键 安全",
)
PERSON = _any_of(
    "operator* worker* employee* associate* mitarbeiter* werker operateur* operario* operador* operatore calisan isci",
    "员工 作业员 操作员",
)
HEAD_COUNT = _any_of(
    "operators workers manpower manning mp no_of_operator* operator_count operarios werkeranzahl", "人数"
)
EFFICIENCY = _any_of("eff efficien* performance leistungsgrad rendement eficiencia verimlilik", "效率")
DEVIATION = _any_of(
    "dev stdev std_dev deviation sd sigma ecart_type *abweichung desviacion desvio deviazione sapma", "标准差"
)
FREQUENCY = _any_of("freq* haufigkeit frecuencia occurrence* base_qty base_quantity basismenge", "频率 频次")
# Kinds of time, among several columns.
FINAL_TIME = _any_of(
    "standard* std smv sam ta final* allowed total* gesamt* vorgabe* estandar padrao standart alloue* toplam",
    "标准 合计",
)
MEAN_TIME = _any_of("average* avg mean moyen* mittel* durchschnitt* promedio medi* ortalama", "平均")
READING = _any_of(
    "obs* reading* trial* cycle* cyc sample* measure* mess* mesure* releve* medici* toma* gozlem* olcum*", "观测 测量"
)
PLANNED_TIME = _any_of("plan* target* soll* prevu* previst* teoric* theoretical theorique", "计划")
SIDE_TIME = _any_of(
    "queue* move transport* transit teardown liege* lead min max minimum maximum lowest highest", "后置 前置 等待"
)
VALUE_CLASS = _any_of(
    "va nva nnva bva rnva snva value_add* waste muda necessary incidental walk* manual* hand* helper sewing "
    "wertschopf*",
    "增值",
)
DEMAND = _any_of(
    "demand* bedarf demande demanda domanda talep stuckzahl volume* daily_target target_output", "需求 产量"
)
MIX = _any_of("mix share* units per_day per_shift per_week anteil* pcs", "比例")
TOGETHER = _any_of(
    "together same_station same_work_station same_operator zusammen gleiche*_station ensemble meme_poste junt* "
    "mismo_puesto misma_estacion insieme birlikte",
    "同一工位 一起",
)
APART = _any_of(
    "apart separat* different_station* postes_differents incompatib* getrennt* separe* separad* ayri", "分开 互斥"
)
NEGATION = _any_of("not never cannot no nicht nie pas jamais nunca nao non", "不")
AVAILABLE_TIME = _any_of(
    "available* working_time working_hour* work_hour* working_min* shift_time shift_length shift_min* shift_hour* "
    "shift_duration verfugbar* arbeitszeit disponib* ouverture",
    "可用时间 工作时间",
)
PERIOD = _any_of(
    "shift day daily week weekly month monthly year yearly annual schicht tag woche monat jahr jour semaine mois an"
)
# Tried in order: "Predecessor task" is a list, not a task, and "Task time" is a time.
_ROLES = (
    (
        "statistic",
        _any_of(
            "dev stdev std_dev deviation sd sigma variance ecart *abweichung desviacion desvio deviazione sapma cumul* "
            "kumul* acumul* running idle slack wait* start_time end_time finish_time earliest latest allowance* rating "
            "percent* lead_time takt* date unit units_of heure_(de_)?debut heure_(de_)?fin startzeit endzeit "
            "hora_(de_)?inicio hora_(de_)?fi[nm]* time_stamp",
            "标准差 累计 节拍 开始时间 结束时间 日期",
        ),
    ),
    (
        "predecessors",
        _any_of(
            "pre pred preds predec* preceded preceding preceden* after depends* dependenc* prerequi* previous prev "
            "prior follows requires blocked_by anterior* anteced* apres vorganger* vorgaenger* "
            "voraussetzung* previa* oncul* "
            "onceki oncelik* poprzed* pendahulu* voorganger* предшеств*",
            "紧前 前置 先行 前序 前道 前工序",
        ),
    ),
    (
        "successors",
        _any_of(
            "succ succs success* follower* followed following next before precedes suivant* posterior* nachfolg* "
            "sucesor* sucessor* siguiente* seguinte* ardil* sonraki",
            "紧后 后续 后置 后序",
        ),
    ),
    ("time", TIME),
    ("station", STATION),
    ("type", _any_of("type kind category typ art tipo tur categorie kategorie categoria", "类型 类别")),
    (
        "description",
        _any_of(
            "descri* desc name title designation libelle intitule nom bezeichnung beschreibung benennung nombre nome "
            "aciklama* tanim* adi наименован* описан* названи*",
            "名称 描述 内容 说明",
        ),
    ),
    (
        "task",
        _any_of(
            "task* s[\\s]n id no nr num number code op ops operation* step* job* activit* element* "
            "process seq* tache* etape* "
            "numero vorgang* arbeitsgang aufgabe* *schritt nummer afo avo tarea* operacion* actividad* codigo tarefa* "
            "operacao atividade* ordem compito operazion* attivita fase codice gorev* islem* "
            "operasyon* sira операци* шаг*",
            "工序 编号 序号 任务 作业 工步",
        ),
    ),
)


def header_role(header: str) -> str:
    """One of the roles above, or "" for a header that says nothing known."""
    text = words(header)
    # "Time (unit: s)" is a time, though "Time unit" is not.
    if TIME.search(text) and unit_in(header):
        text = re.sub(r"\bunit\b", "", text)
    # "Standard time with allowance" is a time, though "Allowance" is not; and "Pre-assembly" is no list.
    if FINAL_TIME.search(text) and TIME.search(text):
        text = re.sub(r"\b(allowance\w*|rating)\b", "", text)
    text = re.sub(r"\bpre (?!(job|task|op|step|act|id|req)\w*)", "", text)
    role = next((role for role, pattern in _ROLES if pattern.search(text)), "")
    # "Time after" is a time, not a list. TA is the French "temps alloué", and te the German time per unit.
    is_time = (
        (role in ("predecessors", "successors") and TIME.search(text) and unit_in(header))
        or (text.split()[:1] == ["te"] and unit_in(header))
        or header == "TA"
    )
    return "time" if is_time else role


# Seconds in each unit.
UNITS: dict[str, Fraction] = {
    word: Fraction(seconds)
    for seconds, names in (
        (
            "1",
            "s sec secs second seconds seconde secondes sek sekunde sekunden seg segs segundo segundos secondi "
            "sn saniye detik 秒 с сек",
        ),
        ("60", "min mins minute minutes mn minuten minuto minutos minuti dk dak dakika menit sam smv 分 分钟 分鐘 мин"),
        ("3600", "h hr hrs hour hours heure heures stunde stunden hora horas ore saat 小时 小時 час часов ч"),
        ("86400", "days jours tage dias giorni 天"),
        ("0.036", "tmu"),
        ("0.6", "cmin centiminute centiminutes centimin centiemes hm"),
        ("0.36", "dmh"),
        ("0.001", "ms millisecond milliseconds"),
    )
    for word in names.split()
}


def unit_in(header: str) -> Fraction | None:
    """The unit that a header names. One in brackets wins, so that "Min time (s)" is in seconds."""
    if re.search(r"1\s*/\s*100\s*(e|de)?\s*min|0[.,]01\s*min", header, re.IGNORECASE):
        return UNITS["cmin"]
    # A lone d is a day only in brackets or after a number; "Time D" is model D's.
    if re.search(r"[(\[](d|day)[)\]]|^[\d.,]+ ?(d|day)$", header):
        return UNITS["days"]
    for part in (*re.findall(r"[(\[（]([^)\]）]*)", header), header):
        tokens = words(part).split()
        if tokens[-1:] == ["std"] and part != header:
            return UNITS["h"]
        # A lone letter after "Model" is a name, and "min" before "time" means the least.
        skipped = {
            index for index, token in enumerate(tokens[1:], 1) if len(token) == 1 and PRODUCT.search(tokens[index - 1])
        }
        skipped |= {0} if tokens[:1] == ["min"] and len(tokens) > 1 and TIME.search(tokens[1]) else set()
        found = [UNITS[token] for index, token in enumerate(tokens) if token in UNITS and index not in skipped]
        if found:
            return found[-1]
    return next((UNITS[word] for word in ("秒", "分钟", "小时") if word in header), None)


def says_minutes_and_seconds(header: str) -> bool:
    return bool(re.search(r"(?i)(?<![h:])\b(mm?|min)\s*:\s*(ss?|sec)\b", header))


def says_hours_and_minutes(header: str) -> bool:
    return bool(re.search(r"(?i)\bhh?\s*:\s*(mm?|min)\b(?!\s*:)", header))


_WAYS_TO_SAY_NONE = (
    "na none no nil null nan start aucun aucune neant keine keiner kein ninguno ninguna nenhum "
    "nenhuma nessuno nessuna yok brak geen 无 無 なし нет"
)
NOTHING = frozenset(_WAYS_TO_SAY_NONE.split())
# Means "none" in a list of successors only; elsewhere it may name a position or a module.
LINE_END = frozenset(["end", "finish", "fin", "ende"])
TICKS = frozenset("✓✔√●•■☑")
YES = frozenset(["1", "yes", "y", "true", "x", "oui", "vrai", "ja", "wahr", "si", "sim", "vero", "evet", "是"])
NO = frozenset(["0", "no", "n", "false", "non", "faux", "nein", "falsch", "nao", "falso", "hayir", "否"])


def unit_suffix(header: str, fallback: str = "") -> str:
    """The header's unit in the form that the table reader knows."""
    if says_minutes_and_seconds(header) or says_hours_and_minutes(header):
        return " (mm:ss)" if says_minutes_and_seconds(header) else " (h:mm)"
    unit = unit_in(header) or unit_in(fallback)
    return f" ({next(word for word, seconds in UNITS.items() if seconds == unit)})" if unit else ""
