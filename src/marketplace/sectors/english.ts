// English that is the same for every sector. What belongs to a trade is in that sector's vocabulary.

function wordSet(words: string): ReadonlySet<string> {
  return new Set(words.trim().split(/\s+/));
}

export const FUNCTION_WORDS = wordSet(`
  a about above across after again ago all almost along already also always am an another any anybody anyone anything
  anymore anywhere are arent around as at away be because been before behind being below beside between both but by can
  cannot cant could couldnt did didnt do does doesnt doing done dont down during each either else even ever every few
  for from had has hasnt have havent having he hello her here hers hes hey hi him his how i id if ill im in inside into
  is isnt it its ive just keep kept let lets like lot many may maybe me might mine more most much must my myself near
  next no nor not now of off ok okay on once one only onto or our ours out outside over own please pls plz quite rather
  really right seem she shes should since so some somebody someone something somewhere soon still such than thank that
  thats the their them then there theres these they this those though through to too two three four five six under
  until up us very was wasnt we were weve what whats when whenever where wheres whether which while who whos why will
  with within without wont would yet you your go goes went gone get got gets gonna gotta make take took give come came
`);

/** Show that the speaker is after a business. */
export const SEEKING_WORDS = wordSet(`
  find search look seek need want wanna recommend recommendation suggest suggestion where wheres near nearby nearest
  closest local best good great top cheap cheapest affordable book hire quote estimate appointment open place spot deal
  offer discount coupon
`);

/** Describe a business or a visit without saying which trade it is. */
export const FILLER_WORDS = wordSet(`
  service business company firm shop store centre center office clinic studio practice provider professional pro
  specialist expert contractor establishment outlet agency location facility general other related amenity craft
  healthcare licence license licensed certified registered qualified insured reliable reputable trusted honest decent
  nice friendly fancy casual cozy quiet romantic authentic fresh tasty delicious popular rated review budget luxury
  upscale inexpensive quick fast urgent urgently emergency asap today tonight tomorrow yesterday weekend week day night
  morning afternoon evening late early hour hr minute time monday tuesday wednesday thursday friday saturday sunday
  downtown uptown town city area neighbourhood neighborhood close north south east west small big large little new old
  family kid people person guy friend wife husband help show list tell know try think feel call contact visit mobile
  residential domestic independent private full limited price cost option available special sale style class type kind
  bad badly interested anniversary birthday celebrate client date mom mum dad parent partner son
  daughter group slowly constantly suddenly lately recently terrible awful
`);

/** Colour a request without changing what it is for. Unlike fillers, they are foreign to an imported category. */
export const INCIDENTAL_WORDS = wordSet(`
  amazing awesome fantastic excellent brilliant lovely perfect proper real ultimate favourite favorite cheeky posh
  classy cosy trendy hearty healthy greasy juicy spicy hot cold warm huge giant tiny bigger smaller larger better
  cheaper basic simple regular standard traditional classic modern gourmet premium quality deluxe unlimited bottomless
  safe gentle experienced sensible practical roomy spacious comfortable comfy dependable economical main whole entire
  first last same second daily weekly biweekly monthly annual yearly overnight spring summer fall autumn winter holiday
  christmas month seven eight nine ten twelve twenty dozen couple bit kinda sorta pretty super totally absolutely
  definitely actually basically honestly seriously probably ideally preferably nonstop severe chronic mild serious
  elderly senior teen teenager student adult toddler folks mate buddy girlfriend boyfriend grandma grandpa coworker
  colleague team thing stuff way choice advice session visit package range model unit system event treatment work
  love try see use put bring start done sort arrange schedule require hoping planning wondering u ur thx twice
  red green blue black white silver grey gray orange yellow
`);

/** After a noun these are its verb or one of its parts, so that the noun is still what is spoken of. */
export const CONTINUING_WORDS = wordSet(`
  sound appear stay turn run ran began begin became become felt fell found caught lost left said sat stood slept woke
  drank threw blew grew hit cut shut quit split burst stop refuse struggle smell shake shook hate bit broke sank
  valve handle knob motor spring opener pump hose seal switch button panel frame cable belt element coil sensor
  base tray seat lid tank line track post board edge corner side top bottom ear eye nose tail paw skin face
`);

/** Point at whoever makes, supplies, teaches or staffs a trade, unless the sector's own phrase includes the word. */
export const OTHER_BUSINESS_WORDS = wordSet(`
  manufacturer manufacturing manufacture mfg factory wholesale wholesaler whol distributor distribution importer
  exporter supply supplier equipment machinery material product software app school college university academy course
  diploma apprenticeship apprentice internship job career salary wage resume association union museum magazine
  publisher publishing insurance consultant consulting marketing advertising laboratory research warehouse franchising
  holding depot mart admission
`);

/** Show a request for words, facts or a phone's functions rather than for a business. */
export const CHATTER_WORDS = wordSet(`
  translate translation spell spelling pronounce define definition meaning synonym joke poem song lyrics playlist
  trivia wikipedia invented history remind reminder timer calendar todo become diy tutorial youtube recipe
`);

/** A category made of these alone says nothing about the trade. */
export const VAGUE_CATEGORY_WORDS = wordSet(`
  retail retailer trade service business commercial general other all misc miscellaneous unknown none na n a null
  uncategorized uncategorised unclassified professional personal local company store shop office establishment point
  of interest licence license yes dealer used not
`);

export const PLACE_PREPOSITIONS = wordSet("in near around at outside downtown");

/** What follows these is where the business should be, not what it should be. */
export const LANDMARK_WORDS = wordSet("near beside opposite nearest");

export const PREPOSITIONS = wordSet("for at in with to from after before by while on");

export const DETERMINERS = wordSet("a an the my our your his her their this that some any");

/** "In" after these does not lead to a place. */
export const TAKES_IN = wordSet(`
  interested specialize specializes specializing specialise specialises specialising specialized experienced trained
  fluent trade deals pay say
`);

/** Follow "in" or "near", often with a capital, and are not places. */
export const NOT_PLACES = wordSet(`
  english french spanish italian german portuguese dutch russian polish greek arabic hebrew farsi persian turkish hindi
  urdu punjabi tamil chinese mandarin cantonese japanese korean vietnamese thai tagalog ukrainian swedish latin asl
  january february march april may june july august september october november december spring summer fall autumn winter
  christmas easter thanksgiving noon midnight lunchtime advance cash stock person pain need mind total bed front back
  home house work network case order range budget business charge trouble distress detail fact future general public
  private progress question particular red blue black white silver grey gray green yellow cad usd dollars euros
  walking driving excellent mint perfect working uniform bulk half use touch place season labour labor hotel
  mall store school hospital airport church class sync style theory reality addition return exchange demand writing
`);

/** Everyday words that are also towns, or one slip away from a trade's word. They are taken as written. */
export const EVERYDAY_WORDS = wordSet(`
  hope mission trail golden delta reading leader unity progress liberty independence enterprise surprise normal orange
  split deal sale march wells street stone ware battle buy why boring success standard outlook superior paradise
  printer pointer painted panther hearing heading healing beating meeting healer leader dialer dealing deadline
  plumper plunger lumber number slumber roomer rooter router rooster rolling rooting looking booking cooking cooling
  growing glooming groaning flowing flooding sinner winner diver dinner dining dying doing timing burner burden
  burglar bunch branch crunch launch lurch winter window widow water waiter weather whether mother father brother
  sister letter better batter bitter glitter clutter position physics physical physician psycho
  psychotherapy psychotherapist veteran vegetation restraint restart restore electric election electron carpet
  charter chapter paste party pastor piazza plaza break steal stake streak speak stack stick sales salary salon
  coffer coffin needle poodle carry currency curly salad solid lease least please trunk track trick
  dessert desert sliding riding hiding siting sitting landscape plaster master matter mover movie mason season
  contract contractor contact cleaner clearer cleaver glacier timer tiger filer tilting telling selling billing
  parking paving saving paying having fence hence pending finding funding handy hardy manual annual super chat match
  infinite infinity report guard entry confusion fire shisha constructor posting pasture gesture crust scrap roaster
  sledding speed parsing perform
`);

/** May stand between a phrase's words: "lose house keys" is in "lost my house keys", "ears ring" in "ears keep ringing". */
export const SKIPPED_IN_PHRASE = wordSet(`
  a an the my our your his her their some is are was were has have been got keep keeps so really very just all
`);

/** Each irregular form, with its verb. */
export const IRREGULAR_VERBS: ReadonlyMap<string, string> = new Map(
  `break broke broken,lose lost,fall fell fallen,come came,run ran,get got gotten,take took taken,blow blew blown,
  freeze froze frozen,swell swollen,burn burnt,buy bought,sell sold,find found,feel felt,keep kept,fight fought,
  grow grew grown,outgrow outgrew outgrown,tear tore torn,wear wore worn,throw threw thrown,send sent,teach taught,
  learn learnt,spill spilt,pay paid,draw drew drawn,write wrote written,make made,go went gone,die died dying,
  drink drank,shake shook,bleed bled,speak spoke,drive drove,withhold withheld,do did done doing,try tried`
    .split(",")
    .map((forms) => forms.trim().split(" "))
    .flatMap(([verb = "", ...forms]) => forms.map((form) => [form, verb] as const)),
);
