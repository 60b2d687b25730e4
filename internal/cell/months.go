package cell

import "strings"

// months holds the names and abbreviations of the months in English, German, French, Spanish,
// Portuguese, Italian, Dutch, Polish, Turkish and Russian.
var months = func() map[string]int {
	byName := map[string]int{}
	for i, names := range []string{
		"jan january januar jänner jän janv janvier ene enero janeiro gen gennaio januari sty oca янв января",
		"feb february februar fév févr février fevr febrero fev fevereiro febbraio februari lut şub фев февр февраля",
		"mar march mär märz mrz mars marzo março mrt maart мар марта",
		"apr april avr avril abr abril aprile kwi nis апр апреля",
		"may mai mayo maio mag maggio mei maj май мая",
		"jun june juni juin junio junho giu giugno cze haz июн июня",
		"jul july juli juil juillet julio julho lug luglio lip tem июл июля",
		"aug august août aout ago agosto augustus sie ağu авг августа",
		"sep sept september septembre septiembre set setembro settembre wrz eyl сен сент сентября",
		"oct october okt oktober octobre octubre out outubro ott ottobre paź eki окт октября",
		"nov november novembre noviembre novembro lis kas ноя нояб ноября",
		"dec december dez dezember déc décembre dic diciembre dezembro dicembre gru ara дек декабря",
	} {
		for name := range strings.FieldsSeq(names) {
			byName[name] = i + 1
		}
	}
	return byName
}()

// dateFillers are the words in a date that say nothing about which day it is.
var dateFillers = func() map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(`mon monday tue tues tuesday wed wednesday thu thur thurs thursday fri friday
		sat saturday sun sunday mo di mi do fr sa so montag dienstag mittwoch donnerstag freitag samstag sonntag
		st nd rd th er of de at t z utc gmt г 年 月 日 년 월 일`) {
		set[word] = true
	}
	return set
}()
