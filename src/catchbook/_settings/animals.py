"""The names of animals in each group, which follow the grouping of the RAM Legacy Stock Assessment Database.

Each group has plain names, then Latin genera. Spaces part the entries, and hyphens join the words of one.
Plurals are added when the table is read. A word that means animals of two groups, such as ling, redfish,
whiting, mullet, perch, bass or yellowtail, is here only within longer names.
"""

NAMES = {
    "bivalves-gastropods": """
        bivalve gastropod abalone paua ormer clam quahog geoduck surfclam cockle conch limpet mussel oyster
        periwinkle winkle scallop whelk topshell ark-shell razor-shell almeja mejillon vieira huitre

        Aequipecten Amusium Anadara Arctica Argopecten Buccinum Busycon Cerastoderma Chamelea Chlamys
        Concholepas Crassostrea Donax Ensis Haliotis Lobatus Mactra Mactromeris Mercenaria Meretrix
        Mizuhopecten Mytilus Ostrea Panopea Patinopecten Pecten Perna Pinctada Placopecten Rapana Ruditapes
        Spisula Strombus Tridacna Trochus Zygochlamys
    """,
    "carangids-mackerels": """
        carangid mackerel horse-mackerel jack-mackerel mackerel-scad shrimp-scad scad amberjack kingfish
        seerfish trevally bluefin-trevally pompano queenfish crevalle rainbow-runner blue-runner leerfish
        caballa jurel chinchard maquereau

        Alepes Atule Carangoides Caranx Chloroscombrus Decapterus Elagatis Megalaspis Parastromateus
        Pseudocaranx Rastrelliger Scomber Scomberoides Scomberomorus Selar Selaroides Seriola Trachinotus
        Trachurus
    """,
    "cephalopods": """
        cephalopod octopus octopi squid cuttlefish calamari calamar pulpo poulpe seiche

        Amphioctopus Berryteuthis Doryteuthis Dosidicus Eledone Enteroctopus Illex Loligo Nototodarus
        Ommastrephes Sepia Sepioteuthis Todarodes Uroteuthis
    """,
    "crabs-lobsters": """
        crab lobster langoustine scampi dublin-bay-prawn moreton-bay-bug langosta cangrejo centolla cigala
        crabe homard langouste

        Callinectes Cancer Cervimunida Chaceon Chionoecetes Erimacrus Homarus Jasus Lithodes Maja Menippe
        Metacarcinus Metanephrops Nephrops Palinurus Panulirus Paralithodes Pleuroncodes Portunus Ranina
        Scylla Scyllarides Thenus
    """,
    "elasmobranchs": """
        elasmobranch shark dogfish spurdog catshark smoothhound smooth-hound hammerhead porbeagle mako
        thresher tope angelshark mackerel-shark skate ray stingray guitarfish wedgefish sawfish tiburon requin

        Alopias Amblyraja Bathyraja Beringraja Carcharhinus Centrophorus Dasyatis Dipturus Galeocerdo
        Galeorhinus Galeus Himantura Isurus Lamna Leucoraja Mobula Mustelus Prionace Raja Rhinobatos
        Rhizoprionodon Scoliodon Scyliorhinus Sphyrna Squalus Squatina Zearaja
    """,
    "forage fish": """
        herring sardine sardinella pilchard anchovy anchoveta anchoita grenadier-anchovy sprat kilka tyulka
        menhaden shad alewife hilsa bonga capelin saury sandeel sand-eel sandlance sand-lance anchois hareng
        arenque boqueron sardinelle

        Alosa Amblygaster Ammodytes Anchoa Brevoortia Cetengraulis Clupea Clupeonella Coilia Cololabis
        Dussumieria Encrasicholina Engraulis Ethmalosa Etrumeus Konosirus Mallotus Opisthonema Sardina
        Sardinops Spratelloides Sprattus Stolephorus Strangomera Tenualosa Thryssa
    """,
    "gadids": """
        gadoid cod codling haddock hake pollock pollack saithe coalfish coley tusk cusk hoki grenadier
        forkbeard pouting norway-pout blue-whiting pacific-whiting european-whiting north-sea-whiting
        blue-ling common-ling merluza merlu morue cabillaud eglefin

        Boreogadus Brosme Coryphaenoides Eleginus Gadus Macrourus Macruronus Melanogrammus Merlangius
        Merluccius Micromesistius Molva Phycis Pollachius Pseudophycis Salilota Theragra Trisopterus Urophycis
    """,
    "other marine fish": """
        anglerfish angler monkfish goosefish wolffish toothfish chilean-sea-bass chilean-seabass merluza-negra
        icefish mackerel-icefish triggerfish filefish leatherjacket boarfish oreo john-dory roughy alfonsino
        bight-redfish kingklip pink-ling cusk-eel conger bluenose warehou gemfish snoek snake-mackerel
        stargazer blue-cod hairtail cutlassfish scabbardfish lizardfish bombay-duck barracuda grey-mullet
        gray-mullet striped-mullet flathead-mullet flathead-grey-mullet rabbitfish parrotfish surgeonfish
        silver-pomfret silver-smelt herring-smelt pufferfish sea-catfish

        Acanthurus Allocyttus Anarhichas Aphanopus Arius Balistes Beryx Capros Centroberyx Champsocephalus
        Dissostichus Genypterus Harpadon Hoplostethus Hyperoglyphe Kathetostoma Lepidopus Lophius Mugil
        Muraenesox Pampus Parapercis Pseudocyttus Rexea Saurida Scarus Seriolella Siganus Sphyraena Takifugu
        Thamnaconus Thyrsites Trichiurus Zeus
    """,
    "other marine percoidids": """
        snapper jobfish grouper hamour hind coral-trout coral-cod emperor seabream bream yellowfin-bream
        yellowfin-seabream porgy scup pandora bogue croaker drum weakfish meagre corvina mulloway seabass
        sea-bass striped-bass barramundi grunt sweetlips goatfish red-mullet striped-red-mullet surmullet
        ponyfish fusilier tilefish morwong tarakihi cobia bluefish dolphinfish mahi-mahi wreckfish hapuku
        kahawai australian-salmon australian-herring king-george-whiting sand-whiting school-whiting
        yellowfin-whiting northern-kingfish pargo merou thiof

        Acanthopagrus Aprion Argyrops Argyrosomus Arripis Boops Brachydeuterus Caesio Centropomus
        Centropristis Cephalopholis Chrysophrys Coryphaena Cynoscion Dentex Dicentrarchus Diplodus Epinephelus
        Etelis Haemulon Hyporthodus Johnius Larimichthys Lates Leiognathus Lethrinus Lopholatilus Lutjanus
        Menticirrhus Micropogonias Morone Mullus Mycteroperca Nemadactylus Nemipterus Ocyurus Otolithes
        Pagellus Pagrus Parupeneus Plectorhinchus Plectropomus Polyprion Pomadasys Pomatomus Priacanthus
        Pristipomoides Pseudotolithus Pseudupeneus Rachycentron Rhomboplites Sciaenops Sillaginodes Sillago
        Sparus Spicara Stenotomus Umbrina Upeneus
    """,
    "other scorpaenids": """
        lingcod ling-cod greenling atka-mackerel sablefish black-cod blackcod flathead gurnard bluefin-gurnard
        searobin sea-robin scorpionfish sculpin cabezon lumpfish lumpsucker

        Anoplopoma Chelidonichthys Cyclopterus Eutrigla Hexagrammos Neoplatycephalus Ophiodon Platycephalus
        Pleurogrammus Prionotus Scorpaena Scorpaenichthys Trigla
    """,
    "pleuronectids": """
        flatfish flounder plaice sole yellowfin-sole flathead-sole tonguesole halibut turbot brill megrim dab
        sanddab witch windowpane lenguado fletan

        Atheresthes Citharichthys Cynoglossus Eopsetta Glyptocephalus Hippoglossoides Hippoglossus
        Lepidopsetta Lepidorhombus Limanda Microstomus Paralichthys Parophrys Platichthys Pleuronectes Psetta
        Psettodes Pseudopleuronectes Reinhardtius Rhombosolea Scophthalmus Solea
    """,
    "sebastids": """
        rockfish thornyhead ocean-perch bocaccio chilipepper cowcod rosefish bluemouth acadian-redfish
        beaked-redfish golden-redfish deepwater-redfish deep-water-redfish atlantic-redfish norway-haddock

        Helicolenus Sebastes Sebastolobus
    """,
    "shrimps": """
        prawn seabob camaron crevette gamba

        Acetes Aristaeomorpha Aristeus Crangon Farfantepenaeus Fenneropenaeus Haliporoides Heterocarpus
        Litopenaeus Marsupenaeus Melicertus Metapenaeus Palaemon Pandalus Parapenaeopsis Parapenaeus Penaeus
        Pleoticus Solenocera Xiphopenaeus
    """,
    "tuna-billfish": """
        tuna tunny albacore skipjack yellowfin bluefin kawakawa bonito mackerel-tuna frigate-mackerel
        bullet-mackerel billfish marlin sailfish spearfish swordfish atun thon espadon

        Auxis Euthynnus Istiompax Istiophorus Kajikia Katsuwonus Makaira Tetrapturus Thunnus Xiphias
    """,
}

# These hold a name from above, and are a place, another animal, or animals of two groups.
MISLEADING = """
    cape-cod shark-bay oyster-bay cape-ray raja-ampat grand-sole great-sole little-sole sole-bank witch-ground
    crab-eater crab-eating rock-cod murray-cod trout-cod sleepy-cod estuary-cod southern-kingfish
    mantis-shrimp brine-shrimp horseshoe-crab wolf-herring lake-herring oxeye-herring common-bream
    freshwater-bream freshwater-drum ray-s-bream rays-bream red-tail-shark flathead-catfish skipjack-herring
    emperor-angelfish
"""
