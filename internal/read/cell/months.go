package cell

import (
	"strings"
	"sync"
)

// months holds the names and abbreviations of the months in English, German, French, Spanish,
// Portuguese, Italian, Dutch, Polish, Turkish, Russian, Czech, Hungarian, Indonesian and the Nordic languages.
var months = sync.OnceValue(func() map[string]int {
	byName := map[string]int{}
	for i, names := range []string{
		`jan january januar jänner jän janv janvier ene enero janeiro gen gennaio januari sty oca янв января
		stycznia styczeń ocak январь tammikuuta ledna leden január`,
		`feb february februar fév févr février fevr febrero fev fevereiro febbraio februari lut şub фев февр февраля
		lutego luty şubat февраль fevrier helmikuuta února únor február pebruari`,
		`mar march mär märz mrz mars marzo março mrt maart мар марта
		marca marzec mart март marts maret maerz maaliskuuta března březen március`,
		`apr april avr avril abr abril aprile kwi nis апр апреля
		kwietnia kwiecień nisan апрель huhtikuuta dubna duben április`,
		`may mai mayo maio mag maggio mei maj май мая
		maja mayıs mayis toukokuuta května květen május`,
		`jun june juni juin junio junho giu giugno cze haz июн июня
		czerwca czerwiec haziran июнь kesäkuuta června červen június`,
		`jul july juli juil juillet julio julho lug luglio lip tem июл июля
		lipca lipiec temmuz июль heinäkuuta července červenec július`,
		`aug august août aout ago agosto augustus sie ağu авг августа
		sierpnia sierpień ağustos август augusti agustus agu agt elokuuta srpna srpen augusztus`,
		`sep sept september septembre septiembre set setembro settembre wrz eyl сен сент сентября
		września wrzesień eylül сентябрь setiembre syyskuuta září szeptember`,
		`oct october okt oktober octobre octubre out outubro ott ottobre paź eki окт октября
		października październik ekim октябрь lokakuuta října říjen október`,
		`nov november novembre noviembre novembro lis kas ноя нояб ноября
		listopada listopad kasım kasim ноябрь marraskuuta listopadu`,
		`dec december dez dezember déc décembre dic diciembre dezembro dicembre gru ara дек декабря
		grudnia grudzień aralık aralik декабрь decembre desember des joulukuuta prosince prosinec`,
	} {
		for name := range strings.FieldsSeq(names) {
			byName[name] = i + 1
		}
	}
	return byName
})

// dateFillers are the words in a date that say nothing about which day it is.
var dateFillers = sync.OnceValue(func() map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(`mon monday tue tues tuesday wed wednesday thu thur thurs thursday fri friday
		sat saturday sun sunday mo di mi do fr sa so montag dienstag mittwoch donnerstag freitag samstag sonntag
		lundi mardi mercredi jeudi vendredi samedi dimanche lun mer jeu ven sam dim
		lunes martes miércoles jueves viernes sábado domingo mié jue vie sáb dom
		segunda terça quarta quinta sexta feira seg ter qua qui sex lunedì martedì mercoledì giovedì venerdì sabato domenica gio sab
		maandag dinsdag woensdag donderdag vrijdag zaterdag zondag ma wo vr za zo 火 水 木 金 土 화 수 목 금 토
		st nd rd th er º of de del den r at t z utc gmt г 年 月 日 년 월 일`) {
		set[word] = true
	}
	return set
})
