/** What an element may have. */
export interface Entry {
  attributes: ReadonlySet<string>;
  children: ReadonlyMap<string, Entry>;
}

const TURN = 'quat axisangle xyaxes zaxis euler';
const CONTACT = 'condim friction solref solimp margin gap adhesion';
const SPRING = `group limited range margin stiffness damping armature frictionloss springyield user solreflimit solimplimit
  solreffriction solimpfriction actuatorfrclimited actuatorfrcrange`;
const JOINT = `${SPRING} type pos axis springdamper actuatorgravcomp ref springref`;
const GEOM = `${CONTACT} ${TURN} type contype conaffinity group priority size material mass density shellinertia solmix
  surfacevel fromto pos hfield mesh fitscale rgba fluidshape fluidcoef castshadow user`;
const SITE = `${TURN} type group pos material size fromto rgba mesh user`;
const CAMERA = `${TURN} projection fovy ipd resolution output pos mode focal focalpixel principal principalpixel
  sensorsize distortion user`;
const LIGHT = `directional type castshadow active pos dir bulbradius intensity range attenuation cutoff softness exponent
  ambient diffuse specular mode`;
const MESH = 'scale maxhullvert inertia';
const TEXTURE = `type colorspace gridsize gridlayout builtin rgb1 rgb2 mark markrgb random width height hflip vflip nchannel
  embed`;
const MATERIAL = 'texture texrepeat texuniform emission specular shininess reflectance metallic roughness rgba';
const PAIR = `${CONTACT} solreffriction`;
const EQUALITY = 'active solref solimp';
const TENDON = `${SPRING} springlength width material rgba`;
const SAMPLING = 'nsample interp delay user';
const ACTUATOR = `${SAMPLING} group ctrllimited ctrlrange forcelimited forcerange gear damping armature cranklength`;
const TRANSMISSION = 'name class lengthrange joint jointinparent tendon slidersite cranksite site refsite body';
const SERVO = 'kp kv dampratio inheritrange';
const NAMED = 'name class';

const ACTUATORS = {
  general: `actlimited actrange actdim actearly input velrange ffrange inheritrange dyntype gaintype biastype dynprm
    gainprm biasprm`,
  motor: '',
  position: `${SERVO} timeconst`,
  velocity: 'kv',
  intvelocity: `${SERVO} actlimited actrange`,
  orientation: 'kp kv dampratio input',
  pid: `${SERVO} posrange velrange ffrange ki imax slewmax input`,
  damper: 'kv',
  cylinder: 'timeconst area diameter bias',
  muscle: 'timeconst tausmooth range force scale lmin lmax vmax fpmax fvmax',
  adhesion: 'gain',
  dcmotor: 'motorconst resistance nominal saturation inductance cogging controller thermal lugre input',
};

const SENSORS = {
  'touch accelerometer velocimeter gyro force torque magnetometer': 'site',
  'camprojection rangefinder': 'site camera data',
  'jointpos jointvel jointactuatorfrc ballquat ballangvel jointlimitpos jointlimitvel jointlimitfrc': 'joint',
  'tendonpos tendonvel tendonactuatorfrc tendonlimitpos tendonlimitvel tendonlimitfrc': 'tendon',
  'actuatorpos actuatorvel actuatorfrc': 'actuator',
  'framepos framequat framexaxis frameyaxis framezaxis framelinvel frameangvel': 'objtype objname reftype refname',
  'framelinacc frameangacc': 'objtype objname',
  'subtreecom subtreelinvel subtreeangmom': 'body',
  'distance normal fromto': 'geom1 geom2 body1 body2',
  'e_potential e_kinetic clock': '',
  insidesite: 'site objtype objname enclosed',
  contact: 'geom1 geom2 body1 body2 subtree1 subtree2 site num data reduce',
  tactile: 'geom mesh',
  user: 'objtype objname datatype needstage dim',
};

/** Elements by the tags that share them: their attributes, and their children if they have any. */
interface Grammar {
  [tags: string]: string | [attributes: string, children: Grammar];
}

/** Stands for attributes and children that are not looked at, as the element is left out. */
export const UNCHECKED = '*';

const withAttributes = (elements: Record<string, string>, shared: string): Grammar =>
  Object.fromEntries(Object.entries(elements).map(([tags, own]) => [tags, `${shared} ${own}`]));

const LAYERS = { layer: 'texture role' };
const PLUGIN = { plugin: UNCHECKED };

const FLEX = 'name dim dof cellcount radius element texcoord material rgba flatskin group';
const IN_FLEX = {
  edge: 'stiffness damping',
  elasticity: 'young poisson damping thickness elastic2d yield shear section sectionsize',
  contact: `contype conaffinity condim priority friction solref solimp margin gap selfcollide activelayers passive internal
    solmix`,
};

const IN_DEFAULT: Grammar = {
  mesh: MESH,
  texture: TEXTURE,
  material: [MATERIAL, LAYERS],
  joint: JOINT,
  geom: GEOM,
  site: SITE,
  camera: CAMERA,
  light: LIGHT,
  pair: PAIR,
  equality: EQUALITY,
  tendon: TENDON,
  ...withAttributes(ACTUATORS, ACTUATOR),
};
IN_DEFAULT.default = ['class', IN_DEFAULT];

const IN_BODY: Grammar = {
  inertial: `${TURN} pos mass diaginertia fullinertia`,
  joint: `${NAMED} ${JOINT}`,
  freejoint: 'name group align',
  geom: [`${NAMED} ${GEOM}`, PLUGIN],
  site: `${NAMED} ${SITE}`,
  camera: `${NAMED} ${CAMERA} target`,
  light: `${NAMED} ${LIGHT} target texture`,
  attach: 'model body frame prefix',
  composite: [
    'prefix type count offset vertex initial curve size quat',
    { joint: `${SPRING} kind type axis solreffix solimpfix`, geom: GEOM, site: SITE, 'skin plugin': UNCHECKED },
  ],
  flexcomp: [
    `${FLEX} ${TURN} type count spacing scale pos mass inertiabox file mesh origin point rigid`,
    { ...IN_FLEX, edge: 'stiffness damping equality solref solimp', pin: 'id range grid gridrange', ...PLUGIN },
  ],
  ...PLUGIN,
};
IN_BODY.body = [`${TURN} name childclass pos mocap gravcomp sleep simple fuse user`, IN_BODY];
IN_BODY.frame = [`${TURN} ${NAMED} childclass pos`, IN_BODY];
IN_BODY.replicate = ['count offset euler sep class childclass', IN_BODY];

/** Everything that MuJoCo 3.12 or 4.1 knows. */
const IN_ROOT: Grammar = {
  compiler: [
    `autolimits boundmass boundinertia settotalmass balanceinertia strippath coordinate angle fitaabb eulerseq meshdir
     texturedir assetdir discardvisual usethread fusestatic inertiafromgeom inertiagrouprange alignfree conflict
     saveinertial savecanonical savecompiled passthrough`,
    { lengthrange: UNCHECKED },
  ],
  option: [
    `timestep impratio tolerance ls_tolerance noslip_tolerance ccd_tolerance sleep_tolerance gravity wind magnetic density
     viscosity o_margin o_solref o_solimp o_friction integrator cone jacobian solver iterations ls_iterations
     noslip_iterations ccd_iterations sdf_iterations sdf_initpoints actuatorgroupdisable fricmix solmix`,
    {
      flag: `constraint equality frictionloss limit contact spring damper gravity clampctrl warmstart filterparent actuation
        refsafe sensor midphase eulerdamp autoreset nativeccd island multiccd override energy fwdinv invdiscrete sleep
        diagexact ipc speculative`,
    },
  ],
  'size statistic visual custom extension': UNCHECKED,
  deformable: ['', { flex: [`${FLEX} body vertex elemtexcoord node nodecoord`, IN_FLEX], skin: UNCHECKED }],
  default: ['class', IN_DEFAULT],
  asset: [
    '',
    {
      mesh: [
        `${NAMED} ${MESH} content_type file vertex normal texcoord face facetexcoord refpos refquat smoothnormal builtin
         params material`,
        PLUGIN,
      ],
      hfield: 'name content_type file nrow ncol size elevation',
      texture: `${NAMED} ${TEXTURE} content_type file fileright fileleft fileup filedown filefront fileback`,
      material: [`${NAMED} ${MATERIAL}`, LAYERS],
      model: 'name file content_type',
      skin: UNCHECKED,
    },
  ],
  worldbody: ['', IN_BODY],
  contact: ['', { pair: `${NAMED} ${PAIR} geom1 geom2`, exclude: 'name body1 body2' }],
  tendon: [
    '',
    {
      spatial: [`${NAMED} ${TENDON}`, { site: 'site', geom: 'geom sidesite turns', pulley: 'divisor' }],
      fixed: [`${NAMED} ${SPRING} springlength`, { joint: 'joint coef' }],
    },
  ],
  equality: [
    '',
    withAttributes(
      {
        connect: 'body1 body2 anchor site1 site2',
        weld: 'body1 body2 anchor site1 site2 relpose torquescale',
        joint: 'joint1 joint2 polycoef',
        tendon: 'tendon1 tendon2 polycoef',
        'flex flexvert flexstrain': 'flex cell',
      },
      `${NAMED} ${EQUALITY}`,
    ),
  ],
  actuator: ['', { ...withAttributes(ACTUATORS, `${ACTUATOR} ${TRANSMISSION}`), ...PLUGIN }],
  sensor: ['', { ...withAttributes(SENSORS, `${SAMPLING} name interval cutoff noise`), ...PLUGIN }],
  keyframe: ['', { key: 'name time qpos qvel act mpos mquat ctrl plastic' }],
};

const compiled = new Map<Grammar, Map<string, Entry>>();

function entry(definition: Grammar[string]): Entry {
  const [attributes, grammar] = typeof definition === 'string' ? [definition, {}] : definition;
  let children = compiled.get(grammar);
  if (!children) {
    // Stored before it is filled, as bodies and defaults hold themselves.
    compiled.set(grammar, (children = new Map<string, Entry>()));
    for (const [tags, nested] of Object.entries(grammar)) {
      const shared = entry(nested);
      for (const tag of tags.split(' ')) children.set(tag, shared);
    }
  }
  return { attributes: new Set(attributes.match(/\S+/g)), children };
}

export const ROOT = entry(['model', IN_ROOT]);
