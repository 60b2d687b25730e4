package header

// A Role is what a column holds.
type Role uint8

// The roles in a table of prices.
const (
	Unknown  Role = iota
	Other         // known, and of no use here
	Date          // with or without a time
	Time          // of day
	Symbol        // names the instrument
	Adjusted      // the close, adjusted for splits and dividends
	Close         // the close as traded
	Price         // a word for a price that could also be a ticker or a name
	Return
	Open
	High
	Low
	Volume
)

// The further roles in a table of holdings or orders.
const (
	Description Role = iota + Volume + 1
	Value
	Shares
	Weight
	Side
	Kind
	Currency
	Detail      // says whether a row is a position or one of its lots
	Transaction // found only in a list of past trades
	Listing     // the currency of an instrument's market, beside that of the row's figures
	Rate        // of exchange
	Underlying
	Strike
	Expiry
	Right
	Multiplier
	Status // of an order
	Filled
	Remaining
	Target
	ADV
	Spread
	Lot
	Participation
	Sigma

	Roles // how many there are
)

// Prices is the vocabulary of price tables. Each list runs from the most preferred heading to the least.
var Prices = newVocabulary(map[Role]string{
	Date: `date dates datetime trade_date trading_date trading_day price_date observation_date as_of_date as_of
		timestamp date_time datadate caldt dlycaldt dt day time_period period month week quarter open_time snapped_at unix epoch
		datum data fecha dato päivä tarih tanggal ngày tag handelstag séance dátum дата ημερομηνία
		日期 交易日期 净值日期 基準日 取引日 日時 日付 年月日 날짜 일자 تاريخ التاريخ תאריך วันที่`,
	Time: `time hour zeit uhrzeit heure hora ora czas время 时间 時間`,
	Symbol: `ticker symbol tic sym ticker_symbol stock_symbol ts_code secid ric permno gvkey isin cusip security
		instrument stock asset scheme_name scheme_code code name company fund pair id símbolo symbole kürzel wkn ativo тикер
		代码 股票代码 コード 銘柄コード 종목코드`,
	Adjusted: `adj_close adjusted_close adjusted_closing close_adj close_adjusted adj_close_price
		adjusted_close_price adj_closing_price adjusted_closing_price adjusted_last adjusted adj_price
		adjusted_price price_adj price_adjusted adj_prc adjusted_nav total_return_index tot_return_index_gross_dvds
		tot_return_index_net_dvds bereinigter_schlusskurs schlusskurs_bereinigt adj_schluss cierre_ajustado
		precio_de_cierre_ajustado fechamento_ajustado clôture_ajustée cours_ajusté chiusura_aggiustata
		調整後終値 終値調整値 修正後終値 复权收盘价 前复权收盘价 后复权收盘价 复权单位净值 經調整收市價 調整後收盤價 还原收盘价 giá_điều_chỉnh שער_נעילה_מתואם 수정종가`,
	Close: `close closing close_last px_last px_close last_close close_unadjusted unadjusted_close official_close
		closing_value close_value index_value close_price closing_price last_price prc prccd dlyprc trdprc_1 settle
		settlement px_settle obs_value schlusskurs schluss schließen zuletzt letzter clôture cours_de_clôture fermeture dernier cierre
		precio_de_cierre último fechamento fecho chiusura zamknięcie kurs_zamknięcia ostatnio slot slotkoers laatste
		stängning stängningskurs slutkurs senaste lukkekurs sluttkurs päätöskurssi závěr záróár kapanış şimdi
		terakhir penutupan lần_cuối đóng_cửa giá_đóng_cửa záró_ár закрытие цена_закрытия κλείσιμο τελευταίο viimeisin viim
		اخر_سعر إغلاق الإغلاق סגירה שער_נעילה נעילה ล่าสุด ราคาปิด 收盘 收盘价 收盤 收盤價 收市 收市價 終値 종가`,
	Price: `price last ltp px nav net_asset_value mid value level rate kurs cours prix precio preço prezzo koers
		cena pris fiyat цена שער 价格 基準価額 单位净值`,
	Return: `return returns ret log_return log_returns log_ret daily_return daily_returns daily_log_return
		simple_return total_return dlyret rets retx pct_change percent_change rendite rendement retorno rendimento
		доходность 收益率`,
	Open: `open opening open_price px_open eröffnung eröffnungskurs eröffn erster ouverture ouv apertura abertura
		otwarcie açılış pembukaan открытие откр 开盘 开盘价 開盤 開盤價 開市 始値 시가`,
	High: `high high_price px_high max hoch höchst tageshoch haut plus_haut máximo máxima massimo najwyższy hoog
		yüksek tertinggi максимум макс 最高 最高价 最高價 高値 고가`,
	Low: `low low_price px_low min tief tiefst tagestief bas plus_bas mínimo mínima minimo najniższy laag düşük
		terendah минимум мин 最低 最低价 最低價 安値 저가`,
	Volume: `stücke stück volume vol px_volume total_volume total_traded_quantity shares_traded no_of_shares number_of_shares cshtrd dlyvol
		volumen stuecke volumi wolumen volym hacim hac объём الحجم όγκος 交易量 成交量 成交股數 khối_lượng 出来高 거래량`,
	Other: `change chg var diff dividend dividends div_cash dividend_amount ex_dividend ex_dividends daily_change premium_discount variação veränderung umsatz 累计净值 純資産総額 分配金 stock_splits split
		split_ratio split_factor split_coefficient capital_gains adj_open adj_high adj_low adj_volume vwap
		market_cap shares_outstanding assets net_assets total_net_assets aum
		open_interest openint turnover trades no_of_trades cumulative_return currency year weekday
		row row_number obs unnamed_0 note notes comment comments remark remarks source`,
})

// Holdings is the vocabulary of holdings and orders, likewise in order of preference.
var Holdings = newVocabulary(map[Role]string{
	Symbol: `ticker symbol ticker_symbol stock_symbol symbol_cusip sym tic epic ric code kortnamn kürzel símbolo symbole тикер
		代码 证券代码 銘柄コード 종목코드 name financial_instrument instrument security stock asset holding holdings
		company fund product investment series coin row_labels wertpapier titel aktie nom titre nombre nome ativo titolo naam namn navn nazwa
		название 名称 銘柄 銘柄名 produkt security_id identifier isin cusip wkn sedol id`,
	Description: `description financial_instrument_description security_description security_name investment_name company_name holding_name
		fund_name stock_name asset_name instrument_name bezeichnung beschreibung libellé descripción descrição`,
	Value: `market_value_base base_market_value value_base base_value position_value_in_base market_value mkt_val
		mkt_value cur_val market_val current_value current_market_value position_value value total_value holding_value mv
		net_market_value valuation net_exposure exposure notional dollar_value dollars current_total ending_value mark_value net_liq market_value_local amount
		balance equity total marktwert kurswert wert betrag valeur valorisation montant valor valor_de_mercado
		importe valore controvalore waarde wartość marknadsvärde markedsverdi värde стоимость 市值 最新市值 評価額 時価評価額 평가금액`,
	Shares: `shares quantity qty share_quantity number_of_shares no_of_shares num_shares shares_held quantity_held
		shares_owned units units_held order_quantity order_qty position pos size stück stück_nom contracts nominal par_value face_value stückzahl anzahl menge bestand quantité
		cantidad acciones quantidade quantità aantal ilość liczba antal antall volym beholdning количество 数量 持有数量 持仓数量 保有数量 股票余额 持仓 株数 수량`,
	Weight: `weight weights weighting weightings portfolio_weight wt wgt allocation of_portfolio of_nav of_account of_net_assets
		of_assets percent_of_nav percent_of_account percent_of_portfolio percent percentage pct gewicht gewichtung anteil poids peso
		waga доля 权重`,
	Price: `price last_price close_price current_price market_price mark_price share_price last close kurs cours
		mark mkt_price ltp px_last closing aktueller_kurs akt_kurs letzter_kurs precio preço prezzo koers slotkoers senast senaste sidste siste dernier último 现价 最新价 現在値`,
	Side:        `side long_short l_s buy_sell b_s direction action instruction sens richtung kauf_verkauf achat_vente compra_venta 売買 买卖方向`,
	Kind:        `asset_class asset_category asset_type security_type sec_type instrument_type product_type class category type typ anlageklasse wertpapierart gattung tipo`,
	Currency:    `currency ccy crncy curr currency_primary währung devise moneda moeda valuta waluta валюта`,
	Detail:      `data_discriminator level_of_detail row_type level`,
	Transaction: `transaction_type transaction trade_date settlement_date proceeds commission comm_fee exec_time time_placed order_id ref`,
	Date:        `date as_of as_of_date report_date`,
	Listing:     `market_currency trading_currency listing_currency quote_currency price_currency security_currency instrument_currency`,
	Rate: `fx_rate_to_base fx_rate exchange_rate fx currency_rate conversion_rate rate_to_base exch_rate devisenkurs wechselkurs valutakurs
		växelkurs wisselkoers taux_de_change tipo_de_cambio cambio 汇率 為替レート`,
	Underlying: `underlying underlying_symbol underlying_ticker underlier underlyer root_symbol root basiswert`,
	Strike:     `strike strike_price exercise_price basispreis`,
	Expiry:     `expiry expiration expiry_date expiration_date exp exp_date expires maturity maturity_date last_trading_day verfall fälligkeit`,
	Right:      `right put_call call_put option_type put_or_call call_or_put c_p p_c`,
	Multiplier: `multiplier mult contract_size contract_multiplier point_value multiplikator`,
	Other:      `cost cost_basis book_value account account_number account_name account_type sector notes`,
})

// Orders is the vocabulary of the further columns of orders.
var Orders = newVocabulary(map[Role]string{
	Status: `status order_status ord_status state fill_status statut estado stato 状态 状態`,
	Filled: `filled filled_qty filled_quantity qty_filled quantity_filled filled_shares shares_filled fill_qty fill_quantity executed executed_qty
		executed_quantity exec_qty qty_executed cum_qty done done_qty traded_qty ausgeführt 已成交 成交数量 約定数量`,
	Remaining: `remaining remaining_qty remaining_quantity qty_remaining quantity_remaining remaining_shares shares_remaining leaves leaves_qty
		open_qty open_quantity unfilled unfilled_qty pending_qty left outstanding offen`,
	Target: `target_shares target_qty target_quantity target_position target_units target new_shares new_qty new_quantity new_position desired_shares
		desired_qty desired_position desired final_position ziel zielbestand soll`,
	ADV:           `adv average_daily_volume avg_daily_volume daily_volume average_volume avg_volume`,
	Spread:        `spread bid_ask_spread`,
	Lot:           `lot lot_size round_lot board_lot`,
	Participation: `max_participation participation participation_rate max_pov pov`,
	Sigma:         `sigma daily_volatility daily_vol`,
})
