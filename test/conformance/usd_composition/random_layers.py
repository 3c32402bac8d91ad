"""Seeded sets of layers that use every kind of arc. Few names are drawn from, so that opinions often collide."""

import random

from pxr import Sdf

ROOTS = ["A", "B", "C", "D", "E"]
CHILDREN = ["a", "b", "c"]
SETS = ["u", "v"]
VARIANTS = ["x", "y"]
SCHEMAS = ["PhysicsMassAPI", "PhysicsRigidBodyAPI", "PhysicsCollisionAPI", "MaterialBindingAPI"]
ASSETS = 3
# The odds that a prim or variant has inherits. Those of the other arcs are in proportion.
DENSITIES = [0.04, 0.07, 0.1]
DEFAULT_PRIM = "C"


def write_layers(folder, seed):
    """Returns the root layer. No arc leads to an earlier asset or root prim: OpenUSD follows some cycles for ever."""
    folder.mkdir()
    rng = random.Random(seed)
    density = rng.choice(DENSITIES)
    for asset in range(ASSETS):
        sublayers = [f"asset{asset}_sub{i}.usda" for i in range(rng.choice([0, 0, 1, 2]))]
        for name in [f"asset{asset}.usda", *sublayers]:
            layer = Sdf.Layer.CreateAnonymous(".usda")
            author = Author(rng, asset, name, density)
            for root in rng.sample(ROOTS, rng.randint(3, 5) if name not in sublayers else 2):
                author.prim(layer, root, root, 1)
            layer.defaultPrim = DEFAULT_PRIM
            if name not in sublayers:
                layer.subLayerPaths = [f"./{sublayer}" for sublayer in sublayers]
            layer.Export(str(folder / name))
    return folder / "asset0.usda"


class Author:
    def __init__(self, rng, asset, file, density):
        self.rng, self.asset, self.file, self.density = rng, asset, file, density

    def chance(self, probability):
        return self.rng.random() < probability

    def path(self, roots):
        depth = self.rng.choice([0, 0, 0, 1, 1, 2])
        return Sdf.Path("/" + "/".join([self.rng.choice(roots), *self.rng.choices(CHILDREN, k=depth)]))

    def local_target(self, spec, root):
        """A later sibling, or a prim under a later root."""
        path = spec.path.StripAllVariantSelections()
        siblings = CHILDREN[CHILDREN.index(path.name) + 1 :] if path.name in CHILDREN else []
        if siblings and self.chance(0.4):
            return path.ReplaceName(self.rng.choice(siblings))
        later = ROOTS[ROOTS.index(root) + 1 :]
        return self.path(later) if later else None

    def arc(self, kind, spec, root):
        if self.asset + 1 < ASSETS and self.chance(0.7):
            file = f"./asset{self.rng.randrange(self.asset + 1, ASSETS)}.usda"
            if root <= DEFAULT_PRIM and self.chance(0.3):
                return kind(file, Sdf.Path())
            later = ROOTS[ROOTS.index(root) + 1 :]
            return kind(file, self.path(later) if later and self.chance(0.7) else Sdf.Path(f"/{root}"))
        target = self.local_target(spec, root)
        return kind("", target) if target else None

    def edit(self, edits, draw):
        def items():
            drawn = [draw() for _ in range(self.rng.choice([1, 1, 2]))]
            return [item for i, item in enumerate(drawn) if item is not None and item not in drawn[:i]]

        if self.chance(0.25):
            edits.explicitItems = items()
            return edits
        odds = {"prepended": 0.6, "appended": 0.4, "deleted": 0.25, "added": 0.1, "ordered": 0.1}
        for operation, probability in odds.items():
            if self.chance(probability):
                setattr(edits, f"{operation}Items", items())
        return edits

    def prim(self, parent, name, root, depth):
        specifier = self.rng.choices([Sdf.SpecifierDef, Sdf.SpecifierOver, Sdf.SpecifierClass], [6, 3, 1])[0]
        spec = Sdf.PrimSpec(parent, name, specifier, self.rng.choice(["", "", "Xform", "Scope"]))
        if self.chance(0.04):
            spec.active = self.chance(0.4)
        if self.chance(0.12):
            spec.instanceable = self.chance(0.8)
        self.fill(spec, root, depth, 0)

    def fill(self, spec, root, depth, nesting):
        self.arcs(spec, root)
        self.opinions(spec, root)
        if self.chance(0.35):
            spec.variantSelections[self.rng.choice(SETS)] = self.rng.choice(VARIANTS)
        if nesting < 2 and self.chance(self.density):
            for name in self.rng.sample(SETS, self.rng.choice([1, 1, 2])):
                variant_set = Sdf.VariantSetSpec(spec, name)
                spec.variantSetNameList.Prepend(name)
                if self.chance(0.5):
                    spec.variantSelections[name] = self.rng.choice(VARIANTS)
                for variant in VARIANTS:
                    self.fill(Sdf.VariantSpec(variant_set, variant).primSpec, root, depth, nesting + 1)
        if depth < 3:
            for name in self.rng.sample(CHILDREN, self.rng.randint(0, 3 if depth + nesting == 1 else 1)):
                self.prim(spec, name, root, depth + 1)
            if self.chance(0.1):
                spec.nameChildrenOrder = self.rng.sample(CHILDREN, 2)

    def arcs(self, spec, root):
        fields = {
            "references": (1.5, Sdf.ReferenceListOp, lambda: self.arc(Sdf.Reference, spec, root)),
            "payload": (0.6, Sdf.PayloadListOp, lambda: self.arc(Sdf.Payload, spec, root)),
            "inheritPaths": (1, Sdf.PathListOp, lambda: self.local_target(spec, root)),
            "specializes": (0.6, Sdf.PathListOp, lambda: self.local_target(spec, root)),
        }
        for field, (weight, list_op, draw) in fields.items():
            if self.chance(weight * self.density):
                spec.SetInfo(field, self.edit(list_op(), draw))

    def opinions(self, spec, root):
        label = f"{self.file}{spec.path}"

        def target():
            return self.path([root, root, *ROOTS])

        for name in self.rng.sample(["p", "Q", "r2", "r10"], self.rng.randint(0, 3)):
            attribute = Sdf.AttributeSpec(spec, name, Sdf.ValueTypeNames.String)
            if self.chance(0.8):
                attribute.default = Sdf.ValueBlock() if self.chance(0.1) else label
            if self.chance(0.1):
                for time in self.rng.sample(range(5), self.rng.randint(1, 2)):
                    spec.layer.SetTimeSample(attribute.path, time, f"{label}@{time}")
            if self.chance(0.1):
                self.edit(attribute.connectionPathList, lambda: target().AppendProperty("p"))
        if self.chance(0.3):
            self.edit(Sdf.RelationshipSpec(spec, "link").targetPathList, target)
        if self.chance(0.2):
            spec.SetInfo("apiSchemas", self.edit(Sdf.TokenListOp(), lambda: self.rng.choice(SCHEMAS)))
        if self.chance(0.2):
            spec.customData = {self.rng.choice("kl"): label, "nested": {self.rng.choice("kl"): label}}
        if self.chance(0.1):
            spec.kind = self.rng.choice(["group", "component"])
        if self.chance(0.05):
            spec.propertyOrder = ["r10", "p"]
