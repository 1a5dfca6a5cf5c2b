//! The headers that registers of towers and turbines use, in their own languages.
//!
//! A header is cut into words, and a word into the parts below, since German joins them. It is
//! understood only if every part is known: "Tree height" is no structure's height.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Meaning {
    /// Up to the highest point.
    TotalHeight,
    /// Of the tower or the mast, which for a turbine is not all of it.
    MastHeight,
    HubHeight,
    RotorDiameter,
    RotorRadius,
    Line,
    Sequence,
    AssetCode,
    Latitude,
    Longitude,
    X,
    Y,
}

#[derive(Clone, Copy, PartialEq)]
enum Part {
    Height,
    /// A height only beside a thing's name. Alone it is an altitude.
    Alt,
    Total,
    Hub,
    Rotor,
    Diameter,
    Radius,
    Thing,
    Line,
    Sequence,
    Code,
    /// A word such as "name" or "number".
    Label,
    Feet,
    /// These two count only together, as in "above the ground".
    Above,
    Ground,
    Filler,
}

const PARTS: [(Part, &str); 16] = [
    (
        Part::Height,
        "height heights hoehe hohe hauteur haut altura altezza hoogte hojde hojd hoyde wysokosc korkeus ht hgt hght h",
    ),
    (Part::Alt, "alt"),
    (
        Part::Total,
        "total totale totaal gesamt overall tip max maximum maximale maxima massima complessiva tot pale pales bout pala punta blade",
    ),
    (Part::Hub, "hub nabe moyeu nacelle buje cubo mozzo nav as gondola"),
    (Part::Rotor, "rotor rotore"),
    (Part::Diameter, "diameter diam dia durchmesser diametre diametro"),
    (Part::Radius, "radius rayon radio raio raggio"),
    (
        Part::Thing,
        "tower pylon pole mast structure struct obstacle object building chimney asset turbine wtg turm bauwerk anlage objekt hindernis wea wka pylone support mat poteau tour ouvrage eolienne torre apoyo estructura poste aerogenerador estrutura aerogerador sostegno traliccio palo struttura aerogeneratore",
    ),
    (Part::Line, "line circuit feeder leitung ligne linea linha circuito lijn lt"),
    (
        Part::Sequence,
        "sequence seq order reihenfolge ordre orden ordem ordine sequencia secuencia sequenza progressivo",
    ),
    (Part::Code, "cod codigo"),
    (Part::Label, "id name code no nr num number nummer numero nom nome nombre codice sap"),
    (Part::Feet, "ft feet"),
    (Part::Above, "above uber ueber u sobre hors dessus fuori dal sopra acima"),
    (
        Part::Ground,
        "ground grund boden terrain gelande gelaende sol suolo suelo solo terra terreno",
    ),
    (
        Part::Filler,
        "m metres meters meter metre metros metri in of the der energie kraft de du des del della di do da la le en al s n l d t val value wind level agl power el au o",
    ),
];
/// Whole words that hold two parts.
const SHORT_FORMS: [(&str, &str); 4] = [
    ("ttlh", "total height"),
    ("hh", "hub height"),
    ("rd", "rotor diameter"),
    ("verticalextent", "total height"),
];
/// A header of a position has one of these, and else only those below and numbers.
const AXES: [(Meaning, &str); 4] = [
    (Meaning::Latitude, "lat latitude latitud latitudine breitengrad"),
    (Meaning::Longitude, "lon long longitude longitud longitudine langengrad laengengrad"),
    (Meaning::X, "x east easting ost ostwert rechtswert este est"),
    (Meaning::Y, "y north northing nord nordwert hochwert norte"),
];
const ABOUT_POSITIONS: &str = "coordinate coordinates coord koordinate koordinat coordenada coordonnee coordinata wgs etrs euref utm lambert num val m";
/// What may be a height even beside words that are not known. A Shapefile cuts names at ten letters.
const HEIGHT_STEMS: &str = "heig hoeh hohe gesamtho hauteu altur altez altestr altstr hoogt hojd hoyde wysokos korkeus rotor diamrot";
/// Beside one of these, it is the ground's height, the flight's, or a remark on a height.
const OTHER_STEMS: &str = "amsl msl sealevel meer elev geoid ellips ortho gelande gelaende markho terrain terren accura genau precis unit source datum flight flug vuelo image pixel swept area rpm";
const OTHER_WORDS: &str = "sea asl nn nhn ngf msnm slm snm nap uom vol voo volo ref";
const WIND_FARM_STEMS: &str =
    "turbine windfarm windpark windkraft windenergie eolien eolic aerogen aeroger vindkraft";
/// No header that is understood is longer.
const LONGEST_HEADER: usize = 64;

/// In lower case and without accents. A capital after a small letter begins a word, as does a digit.
pub fn words(header: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut previous = ' ';
    for letter in header.chars().take(LONGEST_HEADER) {
        if (letter.is_uppercase() && previous.is_lowercase())
            || letter.is_numeric() != previous.is_numeric()
        {
            spaced.push(' ');
        }
        for small in letter.to_lowercase() {
            spaced.push(if small.is_alphanumeric() { unaccented(small) } else { ' ' });
        }
        previous = letter;
    }
    spaced.split_whitespace().map(String::from).collect()
}

fn unaccented(letter: char) -> char {
    let kinds = ["aáàâãäå", "cçć", "eéèêë", "iíìîï", "nñ", "oóòôõöø", "sś", "uúùûü"];
    let kind = kinds.into_iter().find(|kind| kind.contains(letter));
    kind.and_then(|kind| kind.chars().next()).unwrap_or(letter)
}

/// Adds the parts that a word is made of. False if it holds anything else.
fn add_parts(word: &str, is_whole: bool, parts: &mut Vec<Part>) -> bool {
    for (part, known) in PARTS {
        for start in known.split(' ') {
            let Some(rest) = word.strip_prefix(start) else { continue };
            // Within a word, short parts could spell anything. An n or an s joins two German nouns.
            if start.len() < 3 && !(is_whole && rest.is_empty()) && !joins(start, rest, is_whole) {
                continue;
            }
            parts.push(part);
            if rest.is_empty() || add_parts(rest, false, parts) {
                return true;
            }
            parts.pop();
        }
    }
    false
}

fn joins(start: &str, rest: &str, is_first: bool) -> bool {
    let is_before_noun = rest.starts_with("ho") || rest.starts_with("nu") || rest.starts_with("na");
    if is_first { start == "as" && is_before_noun } else { is_before_noun && "ns".contains(start) }
}

fn axis(words: &[String]) -> Option<Meaning> {
    let is_among = |known: &str, word: &String| known.split(' ').any(|known| known == word);
    let is_own = |word: &&String| !is_among(ABOUT_POSITIONS, word) && word.parse::<u32>().is_err();
    let own: Vec<&String> = words.iter().filter(is_own).collect();
    // One word alone is known to the vocabulary, or is too little to go by.
    let is_described = words.iter().any(|word| is_among(ABOUT_POSITIONS, word) && word != "m");
    let is_all_of = |names: &str| !own.is_empty() && own.iter().all(|word| is_among(names, word));
    AXES.iter().find(|(_, names)| is_described && is_all_of(names)).map(|(axis, _)| *axis)
}

/// What a header means, and whether its figures are in feet.
pub fn meaning(header: &str) -> Option<(Meaning, bool)> {
    let words = words(header);
    if let Some(axis) = axis(&words) {
        return Some((axis, false));
    }
    let spelled = words.join(" ").replace("vertical extent", "verticalextent");
    let (mut parts, mut count) = (Vec::new(), 0);
    for word in spelled.split(' ') {
        let long = SHORT_FORMS.iter().find(|(short, _)| *short == word);
        for word in long.map_or(word, |(_, long)| long).split(' ') {
            count += 1;
            if !add_parts(word, true, &mut parts) {
                return None;
            }
        }
    }
    let has = |part: Part| parts.contains(&part);
    let is_only = |allowed: &[Part]| {
        parts
            .iter()
            .all(|part| allowed.contains(part) || matches!(part, Part::Label | Part::Filler))
    };
    let is_height =
        has(Part::Height) || (has(Part::Alt) && has(Part::Thing)) || spelled == "alt total";
    // "H" alone is as often an elevation, and "Rd" a road.
    let is_too_short = count == 1 && spelled.len() < 3 || spelled == "rd";
    let meaning = if is_too_short || has(Part::Above) != has(Part::Ground) {
        return None;
    } else if is_height && (has(Part::Hub) || has(Part::Rotor)) && !has(Part::Total) {
        Meaning::HubHeight
    } else if is_height && !has(Part::Line) {
        if has(Part::Total) { Meaning::TotalHeight } else { Meaning::MastHeight }
    } else if has(Part::Rotor) && has(Part::Radius) {
        Meaning::RotorRadius
    } else if has(Part::Rotor) && (has(Part::Diameter) || !has(Part::Label)) {
        Meaning::RotorDiameter
    } else if has(Part::Sequence) && is_only(&[Part::Sequence, Part::Thing, Part::Line]) {
        Meaning::Sequence
    } else if has(Part::Line) && is_only(&[Part::Line, Part::Code]) && spelled != "lt" {
        Meaning::Line
    } else if has(Part::Code) && has(Part::Thing) && is_only(&[Part::Code, Part::Thing]) {
        Meaning::AssetCode
    } else {
        return None;
    };
    Some((meaning, has(Part::Feet)))
}

fn holds_any(words: &[String], stems: &str) -> bool {
    let letters = words.concat();
    stems.split(' ').any(|stem| letters.contains(stem))
}

/// Whether a header gives a structure's size, or may.
pub fn may_be_size(header: &str) -> bool {
    use Meaning::{HubHeight, MastHeight, RotorDiameter, RotorRadius, TotalHeight};
    match meaning(header) {
        Some((meaning, _)) => {
            [TotalHeight, MastHeight, HubHeight, RotorDiameter, RotorRadius].contains(&meaning)
        }
        None => may_be_height(header),
    }
}

/// For a header that is not understood: whether it may give the size of a structure all the same.
pub fn may_be_height(header: &str) -> bool {
    let words = words(header);
    let is_among =
        |known: &str| known.split(' ').any(|known| words.iter().any(|word| word == known));
    let is_length =
        holds_any(&words, "length lange laenge longueur") && holds_any(&words, "pole mast poteau");
    let is_hub = is_among("hub nabe") && is_among("m ft");
    (holds_any(&words, HEIGHT_STEMS) || is_among("h ht hgt hght hei htot") || is_length || is_hub)
        && !holds_any(&words, OTHER_STEMS)
        && !is_among(OTHER_WORDS)
        && words.first().is_none_or(|first| first != "ground")
}

/// Whether a header shows that its file lists wind turbines.
pub fn tells_of_turbines(header: &str) -> bool {
    let words = words(header);
    holds_any(&words, WIND_FARM_STEMS)
        || words.iter().any(|word| ["wka", "wea", "wtg"].contains(&word.as_str()))
}

#[cfg(test)]
mod tests {
    use super::Meaning::*;
    use super::*;

    #[test]
    fn the_headers_of_registers_are_understood() {
        let cases: [(Meaning, &[&str]); 9] = [
            (Latitude, &["NUM_LATITUDE", "Koordinate: Breitengrad (WGS84)"]),
            (X, &["X (east) coordinate\nUTM 32 Euref89", "Coordenada X"]),
            (
                TotalHeight,
                &[
                    "Gesamthöhe [m]",
                    "GESAMTHOEHE",
                    "Gesamthöhe über Gelände",
                    "Gesamthöhe der WKA [m]",
                    "t_ttlh",
                    "VerticalExtent",
                    "hauteur_totale",
                    "ALT_TOTAL",
                    "Tip height (m)",
                    "Altezza totale",
                ],
            ),
            (
                MastHeight,
                &[
                    "Tower height (m)",
                    "VAL_ALTURA",
                    "Masthöhe",
                    "Bauwerkshöhe",
                    "Hauteur du pylône (m)",
                    "Altura del apoyo",
                    "ALT_TORRE",
                    "Altezza sostegno",
                    "Höhe über Grund",
                    "Höhe über Gelände",
                    "Höhe ü. Grund",
                    "Height above terrain",
                    "Altura sobre el terreno",
                    "Hauteur hors sol",
                    "Altezza dal suolo",
                    "Altezza fuori terra",
                    "StructHt",
                ],
            ),
            (
                HubHeight,
                &[
                    "Hub height (m)",
                    "Nabenhöhe der Windenergieanlage",
                    "t_hh",
                    "hauteur_mat_nacelle",
                    "Altura de buje",
                    "Altura do cubo",
                    "Altezza mozzo",
                    "Navhøjde (m)",
                    "ashoogte",
                ],
            ),
            (
                RotorDiameter,
                &[
                    "Rotor diameter (m)",
                    "Rotordurchmesser",
                    "t_rd",
                    "diamètre du rotor",
                    "DIAM_ROTOR",
                    "Diametro rotore",
                    "rotor:diameter",
                ],
            ),
            (Line, &["COD_LT_SAP", "Leitung", "Nom de la ligne", "Línea", "line_id", "Circuit"]),
            (Sequence, &["NUM_ID_SEQUENCIA", "Reihenfolge", "seq"]),
            (AssetCode, &["COD_ESTRUTURA_SAP"]),
        ];
        for (expected, headers) in cases {
            for header in headers {
                assert_eq!(meaning(header), Some((expected, false)), "{header}");
            }
        }
        assert_eq!(meaning("Pole height (ft)"), Some((MastHeight, true)));
    }

    #[test]
    fn another_height_is_doubted_or_passed_over() {
        for (header, is_doubted) in [
            ("Tree height", true),
            ("Altura útil", true),
            ("H", true),
            ("TOWERHEIGH", true),
            ("STRUCT_HEI", true),
            ("NABENHOEH", true),
            ("GESAMTHOE", true),
            ("ALT_ESTRUT", true),
            ("HTOT", true),
            ("DIAM_ROT", true),
            ("Pole length", true),
            ("Mastlänge", true),
            ("Hub (m)", true),
            ("Research mast height", true),
            ("Höhe ü. M.", true),
            ("Height above sea", false),
            ("Weight", false),
            ("Geländehöhe", false),
            ("Höhe ü. NN", false),
            ("ground_height", false),
            ("height_amsl", false),
            ("HeightAccuracy", false),
            ("NUM_ALTITUDE_ORT", false),
            ("NUM_QTD_CIRCUITOS", false),
            ("hands", false),
        ] {
            assert_eq!((meaning(header), may_be_height(header)), (None, is_doubted), "{header}");
        }
    }
}
