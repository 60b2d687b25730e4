package chart

// A palette gives colours as indices into a terminal's 256, leaving out the first 16, which
// each terminal theme redefines. Zero is the terminal's own colour.
type palette struct {
	roles       [Muted + 1]uint8
	fans        [Muted + 1][fanShades]uint8 // from sparse to dense
	axis, label uint8
	tint        uint8 // the background of a band
}

const fanShades = 4

var palettes = [...]palette{
	Dark: {
		roles: [...]uint8{39, 214, 177, 44, 203, 77, 246},
		fans: [...][fanShades]uint8{
			{24, 31, 74, 153}, {94, 136, 178, 222}, {60, 97, 140, 183}, {23, 30, 37, 87},
			{95, 131, 167, 217}, {65, 71, 77, 157}, {239, 242, 245, 250},
		},
		axis: 241, label: 247, tint: 236,
	},
	Light: {
		roles: [...]uint8{26, 166, 91, 30, 160, 28, 243},
		fans: [...][fanShades]uint8{
			{110, 68, 26, 18}, {180, 173, 130, 94}, {182, 140, 97, 54}, {116, 73, 30, 23},
			{181, 174, 131, 88}, {151, 108, 65, 22}, {250, 247, 244, 240},
		},
		axis: 246, label: 240, tint: 254,
	},
	NoColor: {},
}

// heatShades grow lighter from first to last, so their order shows without hue.
var heatShades = []uint8{17, 54, 61, 31, 37, 72, 114, 149, 185, 227}

// A glyphSet holds the characters for everything but dots.
type glyphSet struct {
	ellipsis, up, right               string
	yAxis, yTick, corner              rune
	xAxis, xTick                      rune
	hRule, vRule, hair                rune
	band, solid                       rune
	box, outlier                      rune
	barFills, markers, fan, heatFills []rune
	lines                             []rune // if set, lines are drawn with these instead of dots
	upright, lying, condition         spanGlyphs
}

// spanGlyphs draw a range: its line, its two ends, and a mark across it.
type spanGlyphs struct{ line, low, high, mark, openLow, openHigh rune }

var unicodeGlyphs = glyphSet{
	ellipsis: "…", up: "↑", right: "→",
	yAxis: '│', yTick: '┤', corner: '└', xAxis: '─', xTick: '┬',
	hRule: '╌', vRule: '┆', hair: '│',
	band: '░', solid: '█', box: '▒', outlier: '∘',
	barFills: []rune("█▒░▓"), markers: []rune("●◆▲■▼○◇"), fan: []rune("░░▒▓"), heatFills: []rune("·░▒▓█"),
	upright:   spanGlyphs{line: '│', low: '┴', high: '┬', mark: '━'},
	lying:     spanGlyphs{line: '─', low: '├', high: '┤', mark: '┃'},
	condition: spanGlyphs{line: '┃', low: '┻', high: '┳', mark: '◆', openLow: '▼', openHigh: '▲'},
}

var asciiGlyphs = glyphSet{
	ellipsis: "~", up: "^", right: ">",
	yAxis: '|', yTick: '|', corner: '+', xAxis: '-', xTick: '+',
	hRule: '-', vRule: '|', hair: '!',
	band: '\'', solid: '#', box: '=', outlier: 'o',
	barFills: []rune("#=%:"), markers: []rune("ox@%&$#"), fan: []rune(".,:;"), heatFills: []rune(".:-=&#@"),
	lines:     []rune("*+xo%&$"),
	upright:   spanGlyphs{line: '|', low: '-', high: '-', mark: 'M'},
	lying:     spanGlyphs{line: '-', low: '|', high: '|', mark: 'M'},
	condition: spanGlyphs{line: 'I', low: '=', high: '=', mark: 'X', openLow: 'v', openHigh: '^'},
}

// A look is a Style with its colours and characters.
type look struct {
	Style
	*palette
	*glyphSet
}

func newLook(style Style) look {
	l := look{style, &palettes[uint(style.Theme)%uint(len(palettes))], &unicodeGlyphs}
	if style.Glyphs == ASCII {
		l.glyphSet = &asciiGlyphs
	}
	return l
}

func (l look) coloured() bool { return l.Theme != NoColor }

func (l look) ink(role Role) paint { return paint{fg: cycle(l.roles[:], int(role))} }

// faint is the paint of ticks and notes, and strong that of a title.
func (l look) faint() paint  { return paint{fg: l.label} }
func (l look) strong() paint { return paint{bold: l.coloured()} }
