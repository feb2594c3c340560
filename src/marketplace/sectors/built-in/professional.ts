import { type BuiltInSectors, VEHICLES } from "./shared.ts";

const ANY_FINANCE =
  "finance, financial, finance insurance, financial investment activities, activities related to credit intermediation";

export const PROFESSIONAL_SERVICES: BuiltInSectors = {
  "/services/legal": {
    codes: "5411 office=lawyer office=notary",
    terms: `lawyer, attorney, solicitor, barrister, paralegal, notary, law firm/office, legal, conveyancer, conveyancing, family/criminal/employment/immigration law,
      immigration consultant, power of attorney, estate planning, commissioner of oaths`,
    hints: `sue, sued, suing, lawsuit, litigation, divorce, divorcing, custody, child/spousal support, alimony, prenup, prenuptial, separation agreement, probate, executor,
      inheritance, make/write/draft/update/need/contest will, a will, my will, last will, will drawn/made/written, notarize, notarized, notarise, affidavit, arrested, dui, dwi, charged with,
      bail, court, court date, summons, subpoena, served papers, served with, small claims, restraining order, eviction, evict, evicted, evicting, wrongful/unfair dismissal/termination,
      wrongfully/unfairly fired/dismissed, severance, harassment, discrimination, personal injury, malpractice, negligence, slip fall, compensation, traffic/speeding ticket,
      immigration, deportation, deported, work permit/visa, green card, citizenship, permanent residence/residency, asylum, sponsor wife/husband/spouse/parents, trademark, patent, copyright,
      defamation, libel, breach of contract, cease desist, my rights, criminal record, pardon, incorporate, property line, boundary dispute, unpaid wages, police, nda, change name, adopt a child`,
    subjects:
      "landlord, tenant, employer, boss, ex, neighbour, neighbor, contract, lease, agreement, visa, estate, deposit, business partner",
    needs: `refuse, wont give/return/pay/let, owe, dispute, review, look over, draft, draw up, breach, threaten, kick out, kicking me out, fire, withhold, deny, reject, expire, get out of,
      illegal, keep deposit, hasnt/didnt/not pay, stop paying, before i sign, settle, see kids`,
    exclusions: "tennis/basketball/food/squash/pickleball court, visa card, is it legal",
    categories:
      "offices of lawyers/notaries, lawyer, attorney, solicitor, legal services, law firm/office, notary, notary public, paralegal",
    name_terms: "law, lawyer, barrister, solicitor, legal, paralegal, notary, attorney",
  },
  "/services/accounting": {
    codes: "5412 office=accountant office=tax_advisor",
    terms: `accountant, accounting, accountancy, bookkeeper, bookkeeping, cpa, payroll, tax preparer/preparation/prep/return/advisor/adviser/advice/help/filing/agent/consultant/planning,
      file/do taxes, taxes done/filed, back taxes`,
    hints: `tax, tax office/man/bill/refund/season/audit, taxman, irs, cra, hmrc, ato, revenue agency, inland revenue, audit, audited, vat, gst, hst, self assessment, capital gains, deductions,
      write offs, my/our books, do the books, financial statements, year end accounts, quickbooks, receipts, invoices, t4, w2, 1099, balance sheet, havent filed`,
    subjects: "books, accounts, expenses",
    needs:
      "file, owe, letter, notice, behind, late, mess, sort, reconcile, self employed, freelance, business, deadline, penalty, claim",
    exclusions: "what/whats is tax, sales tax rate, how much tax",
    categories: `offices of accountants, offices of certified public accountants, accountant, accounting, tax preparation services, bookkeeping payroll related services, bookkeeping,
      tax advisor/services`,
    broad_categories: ANY_FINANCE,
    name_terms: "accounting, accountant, bookkeeping, cpa, tax",
  },
  "/finance/insurance": {
    codes: "52421 office=insurance",
    terms:
      "insurance, insurer, insurance broker/agent/agency/quote/company/policy, car/auto/home/house/life/travel/health/tenant/renters/pet/business/dental/homeowners insurance",
    hints:
      "insure, insured, uninsured, coverage, deductible, premium go/went/double/up, my premium, liability cover, life cover, term life, policy renew/renewal/expire",
    subjects: `${VEHICLES}, house, home, condo, business, trip`,
    needs: "insure, coverage, policy",
    categories: "insurance agencies brokerages, insurance, insurance agency/agent/broker",
    broad_categories: ANY_FINANCE,
    name_terms: "insurance",
  },
  "/finance/banking": {
    codes: "522111 522110 52212 52213 amenity=bank amenity=bureau_de_change amenity=money_transfer shop=money_lender",
    terms: `credit union, building society, bank branch, atm, cash machine, cashpoint, currency/money/foreign exchange, bureau de change, open bank/savings/checking/chequing/business account,
      open account, safe/safety deposit box, personal/business/payday/student loan, money order/transfer, cheque/check cashing`,
    hints: `bank, banking, loan, line of credit, borrow money, deposit/cash cheque/check, wire/send money, wire transfer, exchange money/currency/dollars, withdraw cash, bank draft,
      cashiers check, certified cheque, savings/chequing account, overdraft, buy/get/need euros/pesos/yen`,
    exclusions:
      "food/blood/power/river/piggy bank, balance, bank holiday, routing, how much, my bank, transaction, pin",
    categories:
      "personal commercial banking industry, commercial banking, local credit unions, bank, credit union, banks credit unions",
    broad_categories: ANY_FINANCE,
    name_terms: "credit union, bank of, currency/money exchange, money transfer",
  },
  "/finance/mortgage": {
    codes: "52231 522292 office=mortgage",
    terms: "mortgage, mortgage broker/lender/advisor/adviser, remortgage, home/house loan, home equity, heloc",
    hints:
      "refinance, refinancing, pre approval/approved, preapproval, preapproved, borrow for house/home, finance house/home, fixed rate/term end, how much house",
    exclusions: "car, truck, vehicle",
    categories: "mortgage non mortgage loan brokers, mortgage nonmortgage loan brokers, mortgage broker/lender",
    broad_categories: ANY_FINANCE,
    name_terms: "mortgage",
  },
  "/finance/advice": {
    codes: "52393 52394 office=financial_advisor",
    terms: `financial/investment/retirement/wealth/pension/money advisor/adviser/planner/planning/advice/management/manager/coach, stockbroker, credit/debt counselling/counseling/counsellor/counselor,
      debt consolidation/relief, insolvency`,
    hints: `invest, investing, investment, retirement, retire, pension, rrsp, tfsa, resp, 401k, ira, mutual/index funds, portfolio, annuity, nest egg, my savings, debt, bankruptcy, bankrupt,
      windfall, inherit money, save for college/university/retirement, my/our finances, lump sum, manage money, come into money`,
    categories: "investment advice, financial advisor/planner/planning/advising/consultant",
    broad_categories: ANY_FINANCE,
    name_terms: "wealth management, financial planning/advisors/planners",
  },
  "/services/real-estate": {
    codes: "5312 53132 office=estate_agent office=property_management",
    terms:
      "realtor, realty, real estate, estate/letting/listing/buyers/rental agent/agency, real estate agent/broker, property manager/management, house/apartment/flat hunting, home appraisal/valuation",
    hints:
      "open house, first home, first time home buyer, place to live/rent, somewhere to live, on the market, downsize, downsizing, investment/rental property, find tenants, starter home",
    subjects:
      "house, home, condo, apartment, flat, townhouse, property, bungalow, cottage, land, office/retail/commercial space, bedroom, my/our place",
    needs:
      "sell, buy, purchase, for sale/rent/lease, to rent/let/lease, rent out, rent a, rent an, list, worth, valuation, valued, appraise, appraisal, look/looking for a, look/looking for an, viewing",
    categories:
      "offices of real estate agents brokers, real estate agent/agency/broker, real estate, estate agent, realtor",
    broad_categories: "real estate rental leasing, activities related to real estate",
    name_terms: "realty, real estate, realtor",
  },
  "/services/design": {
    codes: "54131 54132 54141 office=architect office=interior_design",
    terms:
      "architect, interior designer/design/decorator/decorating, draftsman, draughtsman, home staging/stager, architectural, structural engineer, land surveyor",
    hints:
      "blueprints, floor plan, draw/drawn plans, draw up plans, plans drawn, permit drawings, design house/home/extension/addition, colour/color scheme, redecorate, redesign room/home",
    exclusions: "software/cloud/solutions architect",
    categories: "architectural services, architect, interior design/designer, interior design services",
    name_terms: "architect, interior design",
  },
  "/services/printing": {
    codes: "56143 323114 323115 shop=copyshop shop=printing craft=signmaker",
    terms:
      "print/copy/sign shop/centre/center/store, printing, photocopy, photocopying, business cards, sign maker, screen printing",
    hints:
      "flyers, brochures, leaflets, banner, laminating, custom shirts, custom t shirts, wedding invitations, make copies, send a fax, signage, embroidery",
    subjects:
      "poster, flyer, brochure, document, invitation, thesis, resume, copies, sign, t shirt, pages, stickers, menus, photos, booklet",
    needs: "print, bind, bound, laminate, scan, copy, fax, logo",
    categories:
      "business service centres/centers, quick/digital printing, print/copy shop, copyshop, printing services",
    name_terms: "copy centre/center/shop, print shop",
  },
  "/services/shipping": {
    codes: "491 492 amenity=post_office office=courier",
    terms:
      "courier, post office, postal service/outlet, shipping store/service/company, po box, parcel service/delivery, messenger service",
    hints: "postage, stamps, registered mail, same day delivery, shipping",
    chains: "fedex, dhl, purolator, ups store",
    subjects: "parcel, package, letter, box, envelope, documents",
    needs: "send, ship, mail, post, overseas, abroad, overnight, delivered, across town",
    exclusions: "track, tracking, where is my, free shipping",
    categories:
      "couriers, postal service, post office, local messengers local delivery, courier service, couriers express delivery services",
    name_terms: "courier, post office",
  },
  "/services/employment": {
    codes: "56131 56132 office=employment_agency",
    terms:
      "employment/staffing/recruitment/temp/job/recruiting agency/firm, recruiter, headhunter, career coach/counsellor/counselor, resume/cv writer/writing",
    hints:
      "find/need/want job, new job, look for job/work, job hunting/search/hunt, unemployed, laid off, temp/temporary/seasonal work/staff/workers, hire staff/employees/workers, short staffed, my resume/cv, career change, lose job",
    categories:
      "employment placement agencies executive search services, temporary help services, employment/staffing agency",
    name_terms: "staffing, recruitment, personnel, employment agency",
  },
  "/services/translation": {
    codes: "54193 office=translator",
    terms: "translator, interpreter, translation service/agency, certified/document/official/sworn translation",
    subjects: "document, certificate, diploma, transcript, contract, papers, records",
    needs: "translate, translation",
    categories: "translation interpretation services, translator",
    name_terms: "translation",
  },
};
