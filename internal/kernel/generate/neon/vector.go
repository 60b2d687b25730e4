package neon

import (
	"strings"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// named holds the instructions that Go's assembler knows, with their arrangement of lanes.
var named = map[string][2]string{
	"VANDPS": {"VAND", "B16"}, "VORPS": {"VORR", "B16"}, "VXORPS": {"VEOR", "B16"},
	"VANDPD": {"VAND", "B16"}, "VORPD": {"VORR", "B16"},
	"VPADDD": {"VADD", "S4"}, "VPSUBD": {"VSUB", "S4"}, "VPADDQ": {"VADD", "D2"},
	"VFMADD231PS": {"VFMLA", "S4"}, "VFNMADD231PS": {"VFMLS", "S4"},
	"VFMADD231PD": {"VFMLA", "D2"}, "VFNMADD231PD": {"VFMLS", "D2"},
}

var shifts = map[string][2]string{"VPSLLD": {"VSHL", "S4"}, "VPSRLD": {"VUSHR", "S4"}, "VPSRLQ": {"VUSHR", "D2"}}

// encoded holds those that it lacks, as the A64 word for four 32-bit lanes with all registers zero.
// x86's minimum and maximum return their second operand for a NaN in the first, as FMINNM and FMAXNM do.
var encoded = map[string]struct {
	name string
	word uint32
}{
	"VADDPS": {"FADD", 0x4e20d400}, "VSUBPS": {"FSUB", 0x4ea0d400}, "VMULPS": {"FMUL", 0x6e20dc00}, "VDIVPS": {"FDIV", 0x6e20fc00},
	"VMAXPS": {"FMAXNM", 0x4e20c400}, "VMINPS": {"FMINNM", 0x4ea0c400}, "VHADDPS": {"FADDP", 0x6e20d400}, "VSQRTPS": {"FSQRT", 0x6ea1f800},
	"VCVTDQ2PS": {"SCVTF", 0x4e21d800}, "VCVTTPS2DQ": {"FCVTZS", 0x4ea1b800}, "VCVTPS2DQ": {"FCVTNS", 0x4e21a800}, "VPMULLD": {"MUL", 0x4ea09c00},
}

const (
	doubleLanes  = 1 << 22 // turns a floating-point word into that for two 64-bit lanes
	signedShift  = 0x4f000400
	loadIndexed  = 0x3ce06800
	storeIndexed = 0x3ca06800
)

// vectorInstruction translates an instruction, whose operands come in the order of Go's assembler: the result last.
func (f *function) vectorInstruction(opcode string, o []operand.Op) bool {
	single, double := strings.CutSuffix(opcode, "PD")
	if double {
		single += "PS"
	}
	switch code, isEncoded := encoded[single]; {
	case named[opcode][0] != "":
		f.emit("%[1]s V%[3]d.%[2]s, V%[4]d.%[2]s, V%[5]d.%[2]s", named[opcode][0], named[opcode][1], f.vector(o[0]), number(o[1]), number(o[2]))
	case shifts[opcode][0] != "":
		f.emit("%[1]s $%[3]d, V%[4]d.%[2]s, V%[5]d.%[2]s", shifts[opcode][0], shifts[opcode][1], immediate(o[0]), number(o[1]), number(o[2]))
	case opcode == "VPSRAD":
		n, from, to := int(immediate(o[0])), number(o[1]), number(o[2])
		f.emit("WORD $%#08x // SSHR $%d, V%d, V%d", signedShift|(64-n)<<16|from<<5|to, n, from, to)
	case isEncoded:
		word, first, to := int(code.word), f.vector(o[0]), number(o[len(o)-1])
		if double {
			word |= doubleLanes
		}
		if len(o) == 2 {
			f.emit("WORD $%#08x // %s V%d, V%d", word|first<<5|to, code.name, first, to)
		} else {
			f.emit("WORD $%#08x // %s V%d, V%d, V%d", word|first<<16|number(o[1])<<5|to, code.name, first, number(o[1]), to)
		}
	case single == "VMOVUPS":
		f.move(o[0], o[1])
	case opcode == "VBROADCASTSS":
		f.emit("MOVWU %s, %s", f.place(o[0], 4), scratch)
		f.emit("VDUP %s, V%d.S4", scratch, number(o[1]))
	case opcode == "VMOVD":
		f.emit("FMOVS %s, F%d", f.place(o[0], 4), number(o[1]))
	case opcode == "VPINSRD" && o[2] == o[3]:
		f.emit("MOVWU %s, %s", f.place(o[1], 4), scratch)
		f.emit("VMOV %s, V%d.S[%d]", scratch, number(o[3]), immediate(o[0]))
	default:
		return false
	}
	return true
}

// vector returns the register that holds an operand, which it loads if it must.
func (f *function) vector(o operand.Op) int {
	m, inMemory := o.(operand.Mem)
	if !inMemory {
		return number(o)
	}
	if v, ok := f.held[m.Symbol.Name]; ok {
		return v
	}
	f.transfer(m, f.spare[0], loadIndexed)
	return f.spare[0]
}

func (f *function) move(from, to operand.Op) {
	m, inMemory := from.(operand.Mem)
	switch _, held := f.held[m.Symbol.Name]; {
	case operand.IsMem(to):
		f.transfer(to.(operand.Mem), number(from), storeIndexed)
	case inMemory && !held:
		f.transfer(m, number(to), loadIndexed)
	default:
		f.emit("VMOV V%d.B16, V%d.B16", f.vector(from), number(to))
	}
}

// transfer loads or stores a whole register. Go's assembler cannot do so with an index.
func (f *function) transfer(m operand.Mem, v, indexed int) {
	format, place := "FMOVQ %[1]s, F%[2]d", f.place(m, 16)
	if indexed == storeIndexed {
		format = "FMOVQ F%[2]d, %[1]s"
	}
	if m.Base != reg.StaticBase && strings.Contains(place, ")(R") && m.Symbol.Name == "" {
		f.emit("WORD $%#08[3]x // "+format, place, v, indexed|number(m.Index)<<16|number(m.Base)<<5|v)
	} else {
		f.emit(format, place, v)
	}
}
