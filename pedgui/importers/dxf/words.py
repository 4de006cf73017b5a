"""What the words in the name of a layer or a block point to."""

import re
import unicodedata
from functools import lru_cache

#: The first meaning with a matching word wins. A * stands for any letters. The words are those of
#: the AIA layer names and of several languages.
_WORDS = {
    "ignore": "dim dims dimen* anno* *text* txt note* label* tag tags iden title* ttlb legend* "
    "sign signs signage symb* defpoints viewport* vport* grid* axis axes achse* *massung* "
    "beschrift* cota* cote* roof* dach* ceil* clng projection* overhead ovhd above header* head "
    "beam* lintel* foot footer* footing* found* fndn stem demo* elec* light* lite hvac duct* "
    "pipe* plumb* sprink* route* path paths center* centre* размер* текст* оси *标注* *文字* *轴*",
    "exit": "exit* egress *ausgang* *ausgaenge sortie* salida* uscit* *uitgang* выход* *出口*",
    "door": "door* firedoor* dr opening* *tur *turen *tuer *tueren porte portes puerta* "
    "porta *deur *deuren двер* *门* *門*",
    "crowd": "crowd* occupant* distribution distributions spawn* pedestrians agents",
    "obstacle": "obstacle* obstruction* obstaculo* hindernis* col cols column* colonn* pillar* "
    "pilar* pilastr* poteau* *stutze* saule* kolom* колонн* *柱* seating counter counters stage",
    "wall": "*wall *walls wall* partition* prtn *wand *wande *waende mauer* mur murs muro* muri "
    "cloison* pared* parede* paret* tabique* muur muren wanden sciana sciany стен* перегород* "
    "*墙* *牆* *壁*",
    "barrier": "glaz* glas* crystal cristal* vidrio* vetr* window* wind win *fenster* fenetre* "
    "ventana* finestr* окн* *窗* curtain* facade* fassade* concr* beton* brick* masonry plaster* "
    "rail railing* handrail* hral balustrade* gelander* fence* barrier*",
    "stair": "stair* strs *treppe* escalier* escalera* escada* trap trappen лестн* *楼梯*",
    "contents": "furn* *mobel* *moebel* mobili* meuble* arred* мебел* *家具* chair* desk* table* "
    "equip* eqpm fixt* pfix case casework san sanit* plant* tree* hatch* "
    "escal* patt* schraff* car cars",
    "room": "room* floor floors flooring flor walkable* area areas space spaces raum raume "
    "*boden sol suelo* piso* pavim* vloer* помещен* *房间*",
}
_PATTERNS = {
    meaning: re.compile("|".join(word.replace("*", ".*") for word in words.split()))
    for meaning, words in _WORDS.items()
}


@lru_cache(maxsize=4096)
def meaning_of(name: str) -> str | None:
    """The key in `_WORDS` that a layer's or a block's name points to."""
    own = re.split(r"\$\d+\$|\|", name)[-1]  # without the prefix of an external reference
    plain = "".join(c for c in unicodedata.normalize("NFD", own) if not unicodedata.combining(c))
    words = re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain).casefold())
    return next((key for key, one in _PATTERNS.items() if any(map(one.fullmatch, words))), None)
