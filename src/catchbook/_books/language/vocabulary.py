"""The words of yearbooks in English, French, Spanish, Portuguese, Indonesian, Arabic and Persian.

An underscore joins a phrase. Case and accents do not count. A few other languages have only their units.
"""

# A header takes the first measure that it names, so "catch per unit effort" and "landed value" come early.
MEASURES = {
    "other": (
        "tac quota quotas bycatch by_catch percent percentage share change growth export"
        " exports import imports aquaculture temperature sst length depth rank profit se sd"
        " production_index index_of_production effort_index value_index volume_index monsoon_index nao_index"
        " upwelling_index rainfall_index enso_index fuel_price fuel_prices diesel_price price_of_fuel"
        " aquaculture_production production_aquacole fish_consumption exportations importations exportaciones"
        " importaciones acuicultura صادرات واردات استزراع released landing_site landing_sites"
        " dealers buyers processors permits difference diff aquicultura aquacultura exportacao exportacoes"
        " importacao importacoes budidaya ekspor impor kuota persentase kenaikan pertumbuhan"
        " mariculture cuota cuotas cuota_de_captura cuotas_de_captura catch_quota catch_quotas catch_limit"
        " catch_limits limites_de_captura limites_de_capture quotas_de_capture"
        " corresponding_to_advice corresp_to_advice catch_advice ecart"
        " abc ofl acl tacc ghl shipments deadloss culture landing_center landing_centers landing_centre"
        " landing_centres"
        " licences licenses ppp pse acuacultura previous_year annee_precedente ano_anterior"
    ),
    "discards": (
        "discard discards discarded discarding rejet rejets rejete rejetes rejetee rejetees descarte"
        " descartes descartado descartados descartada descartadas rejeicao rejeicoes rejeitado rejeitada"
        " buangan dibuang مرتجع مرتجعات دورریز دور_ریز unwanted_catch dumped slipped slippage thrown_back"
        " disc dead_release dead_releases released_dead"
    ),
    "cv": "cv coefficient_of_variation",
    "deflator": (
        "deflator deflateur deflactor cpi ipc price_index indice_des_prix indice_de_precios شاخص_قیمت"
    ),
    "cpue": (
        "cpue lpue pue cpua catch_per landings_per catch_rate catch_rates capture_par captures_par prise_par"
        " prises_par captura_por rendement rendimiento صید_در_واحد صید_به_ازای صید_بر_واحد صید_لکل مصید_لکل"
        " tangkapan_per laju_tangkap"
    ),
    "index": (
        "index indices indice abundance abondance abundancia survey biomass biomasse biomasa bt مؤشر شاخص"
        " obsi وفرة biomassa indeks kelimpahan"
    ),
    "price": "price prices prix precio precios preco precos harga سعر اسعار قیمت",
    "cost_per_tonne": "cost_per_tonne",
    "total_cost": (
        "total_cost total_costs fleet_cost fleet_costs cost_of_the_fleet total_operating_cost"
        " total_operating_costs total_fishing_cost total_fishing_costs cout_total couts_totaux costo_total"
        " coste_total custo_total biaya_total total_biaya هزینه_کل"
    ),
    "cost": "cost costs cout couts costo costos coste costes custo custos biaya تکلفة تکالیف هزینه",
    "value": "value values revenue revenues valeur recettes valor ingresos receita receitas nilai قیمة ارزش",
    "effort": "effort efforts esfuerzo esforco upaya جهد مجهود تلاش",
    "catch": (
        "catch catches landing landings landed yield harvest production ct capture captures prise prises "
        "debarquement debarquements captura capturas desembarque desembarques desembarcos produccion "
        "صید مصید انتاج انزال تولید برداشت caught harvested producao descarga descargas desembarcada "
        "obsc tcbest capturado produksi tangkapan pendaratan didaratkan 漁獲量"
        " removals"
    ),
    "count": (
        "craft crafts trips boats vessels days hours hooks sets hauls nights fishers fishermen"
        " number_of_anglers canoes fleet"
        " sorties marees bateaux navires pirogues jours heures flotte viajes mareas barcos buques"
        " embarcaciones dias horas flota رحلات قوارب سفن ایام شناور شناورها قایق viagens embarcacoes navios"
        " pescadores kapal perahu armada nelayan hari"
    ),
    "amount": (
        "quantity weight volume amount tonnage quantite poids cantidad peso کمیة وزن مقدار میزان qty wt wgt"
        " retained sold quantidade berat"
    ),
}
# Unless its header names a measure too, as "Recruitment index" does, such a column is of no use.
RECRUITS = "recruitment recruits"
# An index with one of these in its name counts young fish, unless it has one of OLDER_FISH too.
YOUNG_FISH = (
    f"{RECRUITS} recruit prerecruit prerecruits juvenile juveniles juvenil juvenis young_of_the_year"
    " young_of_year young_fish yoy yearling yearlings year_class larva larvae larval larves larvaire larvas"
    " postlarvae postlarval puerulus fry elver elvers glass_eel glass_eels smolt smolts spat recrutement"
    " recrues recrue reclutamiento reclutas recrutamento recrutas rekrutmen rekrut yuwana alevins alevines"
    " تجنید امداد یرقات صغار یافعة لارو بچه_ماهی بچه_ماهیان نوجوان بازسازی ریکروتمنت"
)
OLDER_FISH = (
    "adult adults adulte adultes adulto adultos dewasa older post_recruit post_recruits all_ages ssb"
    " spawning بالغ بالغة"
)
AGES = "age ages aged edad idade umur group groupe grupo gp year_old year_olds an ano عمر سن"
AND = "and with plus et avec y con e dan و"
# What became of a catch.
LANDED = (
    "landing landings landed retained kept sold wanted debarquement debarquements debarque debarquee"
    " debarquees desembarque desembarques desembarcos desembarcada descarga descargas retenida retida"
    " pendaratan didaratkan انزال تخلیه"
)
REMOVALS = "removals prelevements remociones"
EXCLUDING = "excl excluding excludes without net_of hors sans sin excluyendo sem excluindo tanpa بدون"
DEAD = "dead mortality mort morts morte mortes muerto muertos muerta morto mortos mati نافق نافقة میت مرده"
ALIVE = "alive live living surviving survivors vivant vivants vivantes vivo vivos vivas hidup حی حیة زنده"
RELEASED = "released releases release"
RATES = "rate rates ratio proportion fraction taux tasa taxa proporcion rasio معدل نسبة نرخ"
SURVIVAL = "mortality survival mortalite survie mortalidad supervivencia mortalidade"
LOGARITHMS = (
    "log ln loge logs logged logarithm logarithms logarithmic logarithme logarithmique logaritmo logaritmica"
    " logaritmico logaritma لوغاریتم لوغاریتمی لگاریتم لگاریتمی"
)
BESIDE_A_LOGARITHM = (
    "scale natural transformed transformation transform base echelle neperien escala skala مقیاس طبیعی"
)
# A header with one of these names a model or a logbook, and its figures are no logarithms.
NOT_IN_LOGS = (
    "log_normal log_normale log_linear log_link log_book log_books log_sheet log_sheets"
    " log_set log_sets log_school log_schools back exp antilog"
)
# Headers of a column that says how an index was taken.
SHIPS = (
    "ship ships vessel vessels boat platform rv navire bateau buque barco embarcacion navio kapal سفینة کشتی"
)
METHODS = (
    "method methods methodology methode metodo metodologia metode protocol protocole protocolo design gear"
    " trawl net engin arte طریقة روش"
)
CHANGES = (
    "new changed change changes replaced switched nouveau nouvel nouvelle changement remplace nuevo nueva"
    " cambio novo nova mudanca baru جدید جدیدة تغییر"
)
CORRECTED = (
    "calibrated corrected converted standardised standardized adjusted corrige corriges corregido calibrado"
)
STRATA = "stratum strata strate strates estrato estratos طبقة طبقات لایه"
PARTS_OF_A_SEA = (
    "inshore offshore coastal shelf slope shallow deep middle inner outer northeast northwest southeast"
    " southwest ne nw sw centre centro"
)
DEPTHS = "depth depths profondeur profundidad profundidade kedalaman عمق"
SURFACES = "surface superficie luas مساحة مساحت stratum_area stratum_size stratum_weight area_of_stratum"
SQUARE_UNITS = "km_2 nm_2 nmi_2 mn_2 m_2 sq square ha hectares"
DENSITIES = "density densities densite densidad densidade kepadatan کثافة تراکم relative"
HAULS = "haul hauls set tow station operation trait coup lance lanco tarikan"
AT_SEA = "at_sea sea_days absent en_mer de_mer de_mar en_el_mar melaut"
SAMPLES = (
    "sample samples sampled sampling sampler subsample observed observer observers interview interviews"
    " interviewed interviewer enumerator survey surveys surveyed creel echantillon echantillons"
    " echantillonnage echantillonnees echantillonnes enquete enquetes enqueteur observateur observateurs"
    " muestra muestras muestreo muestreados muestreadas encuesta encuestas entrevista entrevistas observador"
    " observadores amostra amostras amostragem amostradas sampel survei wawancara عینة عینات مسح نمونه"
)
RAISING_FACTORS = (
    "raising expansion_factor extrapolation coverage facteur_d_elevation factor_de_expansion"
    " factor_de_elevacion fator_de_expansao faktor_pengali معامل_رفع ضریب_تعمیم"
)
# These also say how much was made of anything else, such as ice or boats.
PRODUCTION = "production produccion producao produksi انتاج تولید"
# A table whose title names one of these holds no catch, unless it names the catch too.
OTHER_SUBJECTS = (
    "export exports exported import imports imported trade consumption household households expenditure"
    " expenditures spending gdp gross_domestic stocking fingerlings larvae larve hatchery hatcheries feed"
    " processed processing canned dried supply production_capacity ice_plant ice_plants ice_production"
    " production_of_ice ice_making cold_storage fish_nets employment exportation exportations importation"
    " importations consommation menages exportacion exportaciones importacion importaciones consumo hogares"
    " exportacao exportacoes importacao importacoes ekspor impor konsumsi pengeluaran rumah_tangga pabrik_es"
    " frozen_fish frozen_products smoked_fish salted_fish cured_fish production_of_fishmeal fish_oil trading"
    " fishmeal_production fish_meal_production wholesale_markets produccion_de_conservas"
    " produccion_de_congelados produccion_de_harina"
    " harina_de_pescado farinha_de_peixe farine_de_poisson production_de_conserves"
    " pengolahan صادرات واردات استهلاک مصرف"
)
# A table whose title names one of these holds no catch, whatever else it names.
PLANS = (
    "forecast forecasts projection projections projected prevision previsions pronostico proyeccion proyeksi"
    " production_target production_targets catch_target catch_targets"
)
# Only tables of trade have such headers.
OF_TRADE = "hts hs_code cn8 tariff trade_flow partner_country"
# These tell how the file was made, and not of trade.
OF_THE_FILE = (
    "data_export table_export csv_export excel_export export_worksheet export_date export_of_data"
    " date_exported exported_on exported_at exported_from exported_with"
)
FARMING = (
    "aquaculture mariculture farm farms farmed farming cultured aquacole acuicultura aquicultura aquacultura"
    " acuacultura culture budidaya استزراع"
)
DIMENSIONS = {
    "year": (
        "year years yr season annee annees an saison campagne ano anos anio temporada سنة عام سنوات موسم سال"
        " tahun"
    ),
    "date": (
        "date dates fecha period periode periodo time تاریخ landing_date date_landing date_landed catch_date"
        " date_catch trip_date sale_date date_debarquement date_capture fecha_desembarque fecha_captura"
        " tanggal"
    ),
    "month": "month months mois mes شهر ماه quarter qtr trimestre bulan triwulan kuartal",
    "stock": (
        "stock stocks fishery species fish taxon espece especes especie especies poisson نوع انواع صنف گونه"
        " ذخیره spesies jenis_ikan ikan komoditas komoditi peixe 魚種"
    ),
    "gear": (
        "gear gears fleet metier method engin engins arte artes flota flotte معدات اداة ابزار روش frota"
        " flottille flotilla petrecho alat_tangkap alat_penangkapan_ikan"
    ),
    "region": (
        "region regions area areas zone zones province governorate district county port state coast "
        "zona provincia puerto منطقة محافظة ولایة استان بندر regiao regioes porto distrito municipio wilayah"
        f" provinsi kabupaten kabupaten_kota wpp pelabuhan {STRATA}"
    ),
    "country": "country pays pais negara geo دولة بلد کشور",
    "series": "series serie survey",
    "trip": "trip haul logbook voyage maree sortie marea viaje viagem رحلة",
    "vessel": "vessel boat navire bateau buque barco embarcacion embarcacao cfr mmsi",
    "unit": "uom unit units unite unidad unidade satuan وحدة واحد",
    "currency": "currency devise monnaie moneda عملة ارز",
    "item": (
        "item items variable indicator measure description indicateur rubrique concepto بند بیان شرح"
        " parameter rincian uraian"
    ),
    "withheld": "confidential confidentiality confidentiel confidencial",
    "flag": "s flag flags symbol status",
    "name": "name nom nombre nome nama اسم نام",
    "note": (
        "note notes remark remarks comment comments source observations notas ملاحظات توضیحات fonte"
        " observacoes keterangan sumber"
    ),
}
# In a longer header, these mark a column of labels that parts a catch by fleet, or in some other way.
FLEETS = "mode modes sector sectors secteur setor collection segment flag bandera pavillon nationality"
AREAS = (
    "division subdivision subarea auction halle criee geolocation landing_site landing_centre landing_center"
)
STOCKS = "fishstock stockid"
PARTS_OF_A_CATCH = (
    "type types category categorie categoria kategori class size sizes grade age ages sex group use"
    " length disposition condition market taille talla tamanho ukuran"
)
# Labels, headers and sheets with these hold one figure in several versions, which must not be added.
VERSIONS = (
    "source version scenario model assessment estimate estimated estimates reported official unofficial raw"
    " clean cleaned original revised corrected adjusted unadjusted final provisional preliminary draft old"
    " copy backup basis units live_weight round_weight landed_weight gutted nominal real"
)
# Headers of a column of the figures themselves, in a table whose rows say what they are.
FIGURES = "value values valeur valor obs_value observation_value"
# Headers of a column that says by what each figure is to be multiplied.
MULTIPLIERS = "mult multiplier scalar power_code powercode"
WHOLE_YEARS = "annual annuel anual tahunan yearly whole_year full_year all_year year all_months"
LIVE_WEIGHT = (
    "live_weight round_weight round_units whole_weight poids_vif peso_vivo live_pounds live_lbs round_pounds"
    " round_lbs whole_pounds"
)
LANDED_WEIGHT = (
    "landed_weight gutted_weight product_weight poids_debarque peso_desembarcado landed_pounds landed_lbs"
)
WITHHELD = "* ** x y yes true 1 c conf confidential withheld"
TOTALS = (
    "total totals subtotal subtotals sub_total sum totaux sous_total totale ensemble totales suma all_species"
    " all_gears all_regions all_areas all_stocks toutes_especes مجموع اجمالی جملة جمع کل tot totais soma"
    " jumlah whole_country"
)
# Before a word for boats, gears or places, these make a total: "All boats".
ALL = "all tous tous_les toutes toutes_les todos todos_los todos_os todas todas_las todas_as semua seluruh"
# Beside a word for a total, these name no stock: "Grand total", "Total demersal".
GROUPS_OF_STOCKS = (
    "grand general geral overall national all other others marine inland freshwater sea demersal demersals"
    " pelagic pelagics finfish shellfish fishes crustacean crustaceans mollusc molluscs mollusks"
    " invertebrates poissons crustaces mollusques peces peixes crustaceos moluscos laut"
)
PARTS = "of_which of_whom including incl dont de_los_cuales de_las_cuales منها از_آن"
INCLUDING = (
    "incl inc including includes include inclusive y_compris incluant incluye incluido incluyendo شامل"
)
STATES_OF_A_FIGURE = (
    "provisional prov preliminary final revised rev estimate estimated est actual provisoire definitif revise"
    " estime preliminar definitivo revisado estimado pre prel prelim sementara اولی تقدیری مقدماتی برآورد"
)
# Beside a measure, these mark a column that was worked out from it, or is no observation of it.
DERIVED = (
    "ln log logarithm logged squared sqrt inverse lag lagged cumulative fitted predicted expected residual"
    " residuals forecast projected limit target targets advised allowable sustainable equilibrium cumule"
    " cumulee cumulees acumulada acumuladas تجمعی تراکمی"
)
BOUNDS = "lower upper lwr upr lcl ucl lci uci ci low high lo hi stderr error variance"
# Columns that describe an index, and the words that their headers may hold beside its name.
COMPANIONS = {
    "cv": "cv coefficient_of_variation rse pse relative_standard_error",
    "se": (
        "se sem s_e logse selog stderr std_err std_error standard_error sd stdev std_dev standard_deviation"
        " erreur_type ecart_type error_estandar desviacion_estandar"
    ),
    "lower": "lower lwr lcl lci low lo inf inferieure inferior",
    "upper": "upper upr ucl uci high hi sup superieure superior",
    "timing": "timing timei time_of_year decimal_year time year month date quarter mois mes fecha",
}
BESIDE_A_COMPANION = (
    "of the for in de del log ln ci cl ic confidence interval limit limits bound borne limite percent"
    " per_cent pct campagne campana"
)
BIOMASS = "biomass biomasse biomasa ssb"
RATIOS = (
    "percent per_cent percentage growth_rate share_of pourcentage porcentaje percentagem persen persentase"
    " نسبة_مئویة درصد"
)
GROUPS = (
    "category categorie categoria group groupe grupo family famille familia sector secteur wilaya subsector"
    " setor type types tipo tipos mode modalidade modalidad segment destino destination utilizacion origen"
    " origine gouvernorat departement departamento estado litoral ambiente"
)
# What a catch can be divided by, beside the words for effort and counts.
UNITS_OF_EFFORT = "unit unite unidad day hour hook set night tow jour heure sortie dia hora lance روز یوم"
# A phrase that names several counts the first: boat days are days.
EFFORT_UNITS = {
    "hook": "hook hooks hamecon hamecons anzuelo anzuelos",
    "hour": "hour hours hr hrs heure heures hora horas ساعة ساعات ساعت",
    "day": "day days night nights jour jours dia dias روز شب یوم ایام",
    "set": "set sets haul hauls tow tows lance lances",
    "trip": "trip trips sortie sorties maree marees viaje viajes marea mareas رحلة رحلات",
    "month": "month months mois mes meses شهر ماه",
    "fisher": "fisher fishers fisherman fishermen pecheur pecheurs pescador pescadores",
    "boat": (
        "boat boats vessel vessels canoe canoes bateau bateaux navire navires pirogue pirogues barco barcos"
        " buque buques embarcacion embarcaciones قارب قوارب شناور قایق"
    ),
}
MINUTES = "minute minutes min mins minuto minutos menit دقیقة دقائق"
# Kilowatt days are not days.
POWERS_OF_A_BOAT = "kw hp gt grt man person"
COST_ITEMS = (
    "fuel oil energy crew labour labor wage wages salaries ice bait food repair repairs maintenance insurance"
    " depreciation fixed capital carburant combustible"
)
# Each of these holds several items, so it can be added to the fixed costs but to no others.
COST_CLASSES = "variable operating operational running"
# Only beside a currency do these multiply.
SHORT_MULTIPLES = {"k|th": 1e3, "m|mm|mn|mill": 1e6, "bn|bln": 1e9, "trillions?": 1e12}
ABOUT_MONEY = "all net full current ex first sale gross real s box bag sack"
CONSTANT_MONEY = "constant constants constante constantes real deflated inflation_adjusted ثابت ثابتة"
AVERAGES = "mean average avg median min max minimum maximum moyenne promedio media rata_rata متوسط میانگین"
FILLER = (
    "of the by in and for per on at to a de du des d l la le les en par et del el los las por y و فی حسب در"
    " به بر annual yearly monthly annuel annuelle annuelles anual سنوی سالانه fishing fishery fisheries peche"
    " pesca pesquero صیادی nominal number numbers no nb nombre numero عدد تعداد table tableau tabla cuadro"
    " جدول sheet feuil feuille hoja ورقة data donnees datos page continued cont suite live vif vivo"
    " metric"
    " metriques metricas calendar fiscal id code asfis fao major type common scientific english شمسی هجری"
    " میلادی da do dos das em dan menurut dalam hasil perikanan num round dressed exvessel"
)
GEARS = (
    "harpoon trawl trawls trawler trawlers seine seines seiner seiners gillnet gillnets net nets longline"
    " longlines longliner handline line lines trap traps pot pots dredge canoe canoes artisanal industrial"
    " chalut senne filet palangre arrastre cerco enmalle ترال گوشگیر arrasto emalhe espinhel pukat jaring"
    " pancing artesanal artisanale industrielle"
)
REGIONS = (
    "north south east west central northern southern eastern western coast gulf nord sud est ouest "
    "norte sur este oeste sul leste utara selatan timur barat شمال جنوب شرق غرب"
)
COUNTRIES = (
    "angola argentina australia belgium brazil canada chile china chinese_taipei denmark ecuador estonia eu"
    " european_union faroe_islands faroes finland france gambia germany ghana greece greenland iceland india"
    " indonesia iran ireland italy japan korea latvia lithuania malaysia maldives mauritania mexico morocco"
    " namibia netherlands new_zealand norway oman pakistan peru philippines poland portugal russia senegal"
    " south_africa spain sri_lanka sweden taiwan thailand turkey uk united_kingdom united_states uruguay usa"
    " ussr venezuela"
)
FISH = (
    "kilka mullet sardine sardines sardinella sardina anchovy anchois anchoa mackerel maquereau caballa tuna"
    " thon atun cod morue bacalao hake merlu merluza herring hareng haddock sole plaice shrimp shrimps prawn"
    " crevette camaron lobster crab squid octopus grouper snapper emperor seabream bream kingfish catfish"
    " salmon sprat carp tilapia shark skipjack yellowfin albacore bigeye pollock whiting کیلکا کفال سردین"
    " ساردین تونة هامور میگو sardinha carapau cavala atum bacalhau pescada camarao polvo cakalang tongkol"
    " kembung layang udang kakap kerapu"
)
MONTHS = (
    "jan january janv janvier ene enero janeiro januari ینایر فروردین",
    "feb february fev fevr fevrier febrero fevereiro februari فبرایر اردیبهشت",
    "mar march mars marzo marco maret mac مارس خرداد",
    "apr april avr avril abr abril ابریل تیر",
    "may mai mayo maio mei مایو مرداد",
    "jun june juin junio junho juni یونیو شهریور",
    "jul july juil juillet julio julho juli julai یولیو مهر",
    "aug august aout ago agosto agustus agu agt ogos اغسطس آبان",
    "sep sept september septembre septiembre setembro set سبتمبر آذر",
    "oct october octobre octubre outubro out oktober okt اکتوبر دی",
    "nov november novembre noviembre novembro نوفمبر بهمن",
    "dec december decembre dic diciembre dezembro dez desember des dis disember دیسمبر اسفند",
)
TONNES_IN = {
    "short_tons short_ton": 0.90718474,
    "long_tons long_ton": 1.0160469088,
    "kt kilotonnes kilotons": 1000.0,
    "kg kgs kilo kilos kilogram kilograms kilogramme kilogrammes kilogramo kilogramos": 0.001,
    "quilo quilos quilogramas кг": 0.001,
    "千トン 千吨": 1000.0,
    "万トン 万吨": 10_000.0,
    "kuintal": 0.1,
    "کغ کجم کغم کیلوغرام کیلوجرام کیلوگرم کیلو": 0.001,
    "lb lbs pound pounds livres libras رطل": 0.00045359237,
    "mlb mlbs": 453.59237,
    "klb klbs": 0.45359237,
    "g grams grammes gramos": 1e-6,
    "quintal quintals quintaux": 0.1,
    "t mt tm tmb ton tons tonne tonnes tonelada toneladas طن اطنان تن": 1.0,
    "tlw mton mtons tonn tonnen тонн トン 吨": 1.0,
}
MULTIPLES = {
    "billion billions milliard milliards mil_millones miles_de_millones bilhoes miliar ملیار میلیارد": 1e9,
    "million millions mln mio millones miles_de_miles milhao milhoes juta млн ملیون میلیون": 1e6,
    "thousand thousands thous thsd ths mille millier milliers mil miles الف آلاف هزار": 1e3,
    "thou milhar milhares ribu ribuan tsd tausend tusen тыс": 1e3,
    "crore crores": 1e7,
    "lakh lakhs": 1e5,
    "hundred hundreds": 100.0,
    "cents centimes centavos": 0.01,
}
# A hundredweight is 100 or 112 pounds.
NOT_WEIGHTS = (
    "number numbers pieces individuals boxes crates baskets nombre caisses cajas numero bushels barrels cwt"
    " num ekor q_no"
)
# Measures of fish whose weight differs from place to place.
LOCAL_UNITS = (
    "maund maunds mds qq qqs qtl qtls qx quintales quintais arroba arrobas picul piculs pikul kati katis"
    " catty catties viss seers okes cran crans stones litre litres liter liters litro litros hl hectolitres"
    " hectoliters gallons m_3 bags sacks sacs sacos tins basins bassines buckets tubs trays cases cartons"
    " bins kits dozen dozens bundles strings paniers canastas caixas cestos keranjang karung peti صندوق"
    " صنادیق سلة قنطار خروار"
)
# In a bracket after the word for catch, these are no unit.
NO_UNITS = (
    "male males female females adults juveniles small large mixed spring summer autumn winter fao ices"
    " obs observed declared commercial recreational subsistence domestic foreign wild only see footnote all"
    " tot unallocated unreported reconstructed adj mid new combined both sum officiel officielles oficial"
    " provisoires estimees estimada declarees declarada provisorio"
)
COUNTED_FISH = (
    "count counts number numbers no nos n nb num nombre numero individuals pieces individus ejemplares ekor"
    " عدد تعداد"
)
COUNTS_OF_FISH = "number_of_fish numbers_of_fish in_numbers"
# These may stand before a weight without changing it: "net tonnes".
BESIDE_A_WEIGHT = "wet net gross whole fresh dry gutted processed equivalent estimated reported x q"
# Words that show a table to be in English, where a comma groups thousands.
ENGLISH = "year years catch catches landings landed species fish fishing harvest pounds weight boats"
CONTINUED = "continued cont contd suite continuacion continuacao lanjutan"
MISSING_MARKS = (
    "na n/a n.a. n.a nd n/d n.d. s/d s.d. nan null none missing #n/a \\n ... .. . … ? : x c غ.م conf conf."
    " confidential withheld [c] [x] [u] [z]"
)
NIL_MARKS = "nil néant neant nada صفر"
DASHES = "- -- --- – — − ـ ‐ ‑"
